# Bash completion for secant. Commands, flags and names come from the program itself.

# Offers the lines of standard input that begin with the word being typed, in any letter case.
_secant_offer() {
    local line
    while IFS= read -r line; do
        [[ ${line,,} != "${cur,,}"* ]] || COMPREPLY+=("$line")
    done
}

# The names that `secant list KIND` shows. In a list of plugins, those of options follow no kind.
_secant_names() {
    local before='"kind": "[a-z]+", '
    [[ $1 != key ]] || before='\{'
    "$program" list "$1" --json 2>/dev/null | grep -oE "$before"'"name": "[^"]+' | sed 's/.*"//'
}

# The flags of the command, with the name of each one's value: --out=DIR, -o=DIR.
_secant_flags() {
    local names value name
    while IFS='=' read -r names value; do
        for name in ${names//,/}; do
            printf '%s\n' "$name${value:+=$value}"
        done
    done < <(LC_ALL=C "$program" "$command" --help 2>/dev/null |
        sed -nE 's/^ {2,6}(-\?, )?((-[^ ]+, )*--[^ ]+).*/\2/p')
}

_secant_setting() {
    local key=${cur%%=*}
    if [[ $cur != *=* ]]; then
        _secant_offer < <(_secant_names key | sed 's/$/=/')
        compopt -o nospace
    elif [[ " ${kinds[*]} " == *" $key "* ]]; then
        cur=${cur#*=}
        _secant_offer < <(_secant_names "$key")
        [[ -z $cur ]] || _filedir '@(lua|py|so)'
    fi
}

_secant_value() {
    case $1 in
    --method=*) _secant_offer < <(_secant_names method) ;;
    --set=KEY=*) _secant_setting ;;
    --progress=*) _secant_offer <<<off ;;
    *=DIR) _filedir -d ;;
    *=FILE | *=PATH) _filedir ;;
    esac
}

_secant_operand() {
    local problem_files='@(sif|lua|py|csv|tsv|svm|libsvm|so)'
    case $command:$cword in
    solve:* | eval:*)
        _secant_offer < <(_secant_names problem)
        _filedir "$problem_files"
        ;;
    new:2) _secant_offer < <(printf '%s\n' "${kinds[@]}") ;;
    list:2) _secant_offer < <(printf '%s\n' "${kinds[@]}" method key) ;;
    list:* | check:*)
        if ((cword == 2)); then
            _secant_offer < <(printf '%s\n' "${kinds[@]}")
        elif [[ " ${kinds[*]} " == *" ${words[2]} "* ]]; then
            _secant_offer < <(_secant_names "${words[2]}")
        fi
        _filedir "$problem_files"
        ;;
    run:* | submit:* | tune:*) _filedir lua ;;
    *) _filedir ;;
    esac
}

_secant() {
    # shellcheck disable=SC2034  # _init_completion sets them all
    local cur prev words cword split
    _init_completion -s || return
    local program=${words[0]/#\~/$HOME} command=${words[1]} flag
    local kinds=(init update subproblem radius pairs scaling first_step eigenvalues projection
        preconditioner problem solver use)

    if ((cword == 1)) || [[ $command == help ]]; then
        _secant_offer < <("$program" --help 2>/dev/null | sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p'
            [[ $cur != -* ]] || printf '%s\n' --help --version)
        return
    fi
    while IFS= read -r flag; do
        if [[ $flag == "$prev="* ]]; then
            _secant_value "$flag"
            return
        fi
    done < <(_secant_flags)
    if [[ $cur == -* ]]; then
        _secant_offer < <(_secant_flags | sed -n 's/=.*//; /^--/p')
    else
        _secant_operand
    fi
}

complete -F _secant secant
