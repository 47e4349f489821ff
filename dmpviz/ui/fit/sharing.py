"""A fit as Python, and as a command."""

from dmpviz.reading.flags import option_text
from dmpviz.ui.fit.panels import Board
from dmpviz.ui.fit.settings import OwnData
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.views.exports.shell import Command
from dmpviz.views.exports.snippets import flags, for_shell, set_up, start_arguments

_NOT_OF_A_FIT = ("steps", "runs", "source", "pick", "count", "pick_seed", "start", "layout")


def share(board: Board) -> None:
    """The code for a simulated outbreak would give its rates away, so it waits for the fit."""
    own, python = board.study.own, None
    if own:
        python = python_for_own(board, own)
    elif board.fitted:
        python = python_for_practice(board)
    command = command_for_own(board, own) if own else None
    share_menu(command, python, bool(own or board.scenario.files))


def _ending(board: Board, arguments: str) -> list[str]:
    call = f"dv.fit(net, model, {arguments}, free={board.case.free!r}, rng={board.scenario.seed})"
    return [f"fit = {call}", "print(fit)"]


def python_for_practice(board: Board) -> str:
    case = board.case
    assert case.practice
    truth, seed = case.practice.truth, case.practice.seed
    unseen = sorted(set(case.observed.problem.network.nodes) - set(case.watched), key=str)
    lines = [
        *set_up(truth),
        f"moves = dv.outbreaks(net, model, {start_arguments(truth)}, runs=1, rng={seed})",
        f"recorded, unseen = {case.recorded!r}, {unseen!r}",
        "watched = [node for node in net.nodes if node not in unseen]",
        "moves = moves[(moves.t == 0) | (moves.state.isin(recorded) & moves.node.isin(watched))]",
    ]
    seen = f"moves=moves, recorded=recorded, watched=watched, steps={truth.steps}"
    return "\n".join([*lines, *_ending(board, seen)])


def python_for_own(board: Board, own: OwnData) -> str:
    given: dict[str, object] = {
        own.role: f"./{own.file.name}",
        "steps": own.steps,
        "error": own.error,
    }
    given |= {"step_length": own.step_length, "start_time": own.start_time}
    given |= {"table_options": own.file.options.given()}
    arguments = ", ".join(f"{name}={value!r}" for name, value in given.items() if value)
    return "\n".join([*set_up(board.scenario.without_start()), *_ending(board, arguments)])


def command_for_own(board: Board, own: OwnData) -> Command:
    scenario = board.scenario
    query = {k: v for k, v in for_shell(scenario).items() if k not in _NOT_OF_A_FIT}
    clock = {"step_length": own.step_length, "start_time": own.start_time}
    read = own.file.options.given() | {name: text for name, text in clock.items() if text}
    words = [f"--{own.role}", f"./{own.file.name}", *flags(query, scenario.rates)]
    given: list[tuple[str, object]] = [("--steps", own.steps), ("--error", own.error)]
    given += [("--read", f"seen.{name}={option_text(name, v)}") for name, v in read.items()]
    given += [("--free", name) for name in board.case.free]
    words += [word for flag, value in given if value for word in (flag, str(value))]
    return Command(("dmpviz", "fit", *words))
