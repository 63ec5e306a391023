"""Reads families.txt."""
from pathlib import Path
from typing import Dict, List, NamedTuple, Sequence


class Family(NamedTuple):
    groups: List[str]
    members: List[str]


def read() -> Dict[str, Family]:
    lines = Path(__file__).with_name("families.txt").read_text().splitlines()
    rows = (line.split("|") for line in lines if not line.startswith("#"))
    return {name.strip(): Family(groups.split(), members.split()) for name, groups, members in rows}


FAMILIES = read()
WORKLOADS = [f"{name}/{member}" for name, family in FAMILIES.items() for member in family.members]


def is_in(workload: str, choice: str) -> bool:
    """A choice names a workload, a family or a group. With + between names, all must fit."""
    family = workload.partition("/")[0]
    return set(choice.split("+")) <= {"all", workload, family, *FAMILIES[family].groups}


def chosen(choices: Sequence[str]) -> List[str]:
    for choice in choices:
        if not any(is_in(workload, choice) for workload in WORKLOADS):
            raise ValueError(f"no workload, family or group is named '{choice}'")
    return [workload for workload in WORKLOADS if any(is_in(workload, each) for each in choices)]
