#!/usr/bin/env bash
# Gathers the last rows of the tables that sweeps of real.lua made, as one table in Markdown.
# A report deletes no table of an earlier sweep, so give each choice of families its own folder.
set -euo pipefail
: "${1:?name the folders of the sweeps}"
shopt -s nullglob

echo "| comparison | workloads | typical family | interval | ended lower | ended higher | mean |"
echo "|---|--:|--:|--:|--:|--:|--:|"
for folder in "$@"; do
    for table in "$folder"/tables/{defaults,memory50,mss}-*.md; do
        title=$(sed -n 's/^### //p' "$table")$(sed -n 's/.* from \([0-9]* starts\).*/, \1/p' "$table")
        echo "| $title |$(sed -n 's/^|[^|]*| all |//p' "$table")"
    done
done
