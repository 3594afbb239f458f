"""cvc5, as a Python package or else as a program on PATH. Either is spoken to in SMT-LIB."""

import subprocess
from collections.abc import Callable
from contextlib import suppress

from tdalbpc.backends.external.base import ExternalBackend, extra
from tdalbpc.backends.external.session import Session
from tdalbpc.backends.external.tightening import tighten
from tdalbpc.backends.process.programs import Breakdown, how_it_ended
from tdalbpc.backends.solutions.answer import Answer
from tdalbpc.backends.solutions.formats import parse_smt

Dialogue = Callable[[str], str]
END = "end of reply"


class Cvc5(ExternalBackend):
    module = program = "cvc5"
    install = extra("cvc5")
    target = "smt"
    floating_point = False
    harmless_options = (
        "decision",
        "random-freq",
        "restart-int-base",
        "restart-int-inc",
        "sat-random-seed",
        "seed",
    )

    def solve(self, session: Session) -> None:

        say = _through_module() if self.has_module() else _through_program(str(self.executable()))
        self._configure(say, session)
        script = session.write_model("smt2").read_text(encoding="utf-8")
        if "(error" in (reply := say(script.rpartition("\n(check-sat)")[0])):
            raise Breakdown(f"could not read the model: {reply}")

        def check(limit: int) -> Answer:
            say(f"(push 1) (assert (<= {session.objective.name} {limit}))")
            reply = say("(check-sat)")
            if reply.split() == ["sat"]:
                reply += say("(get-model)")
            say("(pop 1)")
            if "(error" in reply or (answer := parse_smt(reply)) is None:
                raise Breakdown(f"gave an answer that cannot be read: {reply[:200]}")
            return answer

        tighten(session, check)

    def _configure(self, say: Dialogue, session: Session) -> None:
        say("(set-option :incremental true)")
        say(f"(set-option :seed {session.seed}) (set-option :sat-random-seed {session.seed})")
        say(f"(set-option :tlimit-per {int(session.seconds * 1000) + 1})")
        for key, value in session.options.items():
            try:
                reply = say(f"(set-option :{key.lstrip('-')} {value})").strip()
            except Breakdown as error:
                reply = str(error)
            if reply:
                raise self.bad_option(key, value, reply)


def _through_module() -> Dialogue:
    import cvc5

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)

    def say(commands: str) -> str:
        parser, reply = cvc5.InputParser(solver, symbols), []
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, commands, "model")
        try:
            while not (command := parser.nextCommand()).isNull():
                reply.append(command.invoke(solver, symbols))
        except RuntimeError as error:
            raise Breakdown(f"failed: {error}") from None
        return "".join(reply)

    return say


def _through_program(executable: str) -> Dialogue:
    process = subprocess.Popen(
        [executable, "--lang=smt2", "--incremental"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )

    def say(commands: str) -> str:
        assert process.stdin is not None and process.stdout is not None
        with suppress(OSError):  # the program has ended, which the reading below reports
            process.stdin.write(f'{commands}\n(echo "{END}")\n')
            process.stdin.flush()
        reply: list[str] = []
        for line in process.stdout:
            if END in line:
                return "".join(reply)
            reply.append(line)
        raise Breakdown(f"{how_it_ended(process.wait())} {''.join(reply)[:200]}".strip())

    return say
