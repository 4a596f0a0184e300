"""The short file that says what a set is made of, which the instructor may edit and keep."""

import json
import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from queuecraft_grader.errors import UserError

VARIANTS, MOST_VARIANTS = 100, 1000
TEXT, FLAG, NAMES = "text in quotes", "true or false", "a name in quotes, or a list of them"
SETTINGS = {"title": TEXT, "solutions": FLAG, "on_paper": FLAG, "variants": "a whole number"}
OF_A_PROBLEM = {"topics": NAMES, "families": NAMES, "level": "1, 2 or 3", "points": "above 0"}


@dataclass(frozen=True)
class Wish:
    """One problem: a pool of `families`, or else one family chosen from `topics`."""

    topics: Sequence[str] = ()
    families: Sequence[str] = ()
    level: int | None = None
    points: float | None = None  # by default, the family's own
    otherwise: Sequence[str] = ()  # topics to turn to when `topics` have no family left


@dataclass(frozen=True)
class Plan:
    problems: Sequence[Wish]
    title: str = ""
    solutions: bool = True  # whether feedback shows answers and worked solutions
    on_paper: bool = False  # choose only families that need no computer
    variants: int = VARIANTS


def read_plan(path: Path) -> Plan:
    content = path.read_bytes()
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    try:
        settings = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise UserError(f"{path} is not valid TOML: {error}.") from error
    problems = settings.pop("problem", None)
    _require(settings, SETTINGS, str(path))
    if not (problems and isinstance(problems, list) and all(type(p) is dict for p in problems)):
        raise UserError(f"{path} needs a [[problem]] section for each problem.")
    wishes = [_wish(p, f"{path}, problem {n}") for n, p in enumerate(problems, start=1)]
    return Plan(wishes, **settings)


def _wish(written: Mapping[str, Any], where: str) -> Wish:
    plural = {"topic": "topics", "family": "families"}
    settings = {plural.get(key, key): value for key, value in written.items()}
    for key in settings.keys() & plural.values():
        settings[key] = [settings[key]] if isinstance(settings[key], str) else settings[key]
    _require(settings, OF_A_PROBLEM, where)
    if ("topics" in settings) == ("families" in settings):
        raise UserError(f"{where} needs either topics or families.")
    return Wish(**settings)


def _require(settings: Mapping[str, Any], known: Mapping[str, str], where: str) -> None:
    for key, value in settings.items():
        if key not in known:
            raise UserError(f"{where}: {key!r} is not a setting. Use {', '.join(known)}.")
        match key, value:
            case ("title", str()) | ("solutions" | "on_paper", bool()):
                continue
            case "topics" | "families", [_, *_] if all(isinstance(name, str) for name in value):
                continue
            case "level" | "variants", int() if not isinstance(value, bool):
                if 1 <= value <= (3 if key == "level" else MOST_VARIANTS):
                    continue
            case "points", int() | float() if not isinstance(value, bool) and 0 < value < math.inf:
                continue
        limit = f" from 1 to {MOST_VARIANTS}" * (key == "variants")
        raise UserError(f"{where}: {key} is {value!r}, and should be {known[key]}{limit}.")


def plan_text(plan: Plan) -> str:
    lines = [
        "# Until the set is released, edit this file and run `queuecraft generate NAME --replace`.",
        '# A problem takes families = [...], a pool, or topics = ["06-mm1"] and perhaps level = 2.',
        f"title = {json.dumps(plan.title, ensure_ascii=False)}",
        f"variants = {plan.variants}",
        *["on_paper = true"] * plan.on_paper,
        "# Whether feedback shows worked solutions. Change it at any time, and grade again.",
        f"solutions = {json.dumps(plan.solutions)}",
    ]
    for wish in plan.problems:
        settings = {key: value for key, value in vars(wish).items() if value}
        lines += ["", "[[problem]]"]
        lines += [f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in settings.items()]
    return "\n".join(lines) + "\n"


def wishes_for(
    topics: Sequence[str], families: Sequence[str], count: int | None, level: int | None
) -> list[Wish]:
    """A problem from each family, and the rest shared out evenly over the topics, in their order.

    A topic that runs short is made up for by the others.
    """
    if not topics and not families:
        raise UserError("Say what the set holds, with --topic or --family.")
    topics = list(dict.fromkeys(topics))
    left = 2 * len(topics) if count is None else count - len(families)
    if left < 0 or (left and not topics):
        raise UserError(
            f"--problems is {count}, and --family names {len(families)}. Add a --topic."
        )
    turns = sorted(n * len(topics) // left for n in range(left))
    wishes = [Wish([topics[turn]], level=level, otherwise=topics) for turn in turns]
    return [*(Wish(families=[family]) for family in families), *wishes]
