"""The model as pysmt formulas in QF_LIA, and as SMT-LIB 2.6 text."""

from collections.abc import Iterator
from io import StringIO
from itertools import chain
from typing import Any

from pysmt.environment import Environment
from pysmt.smtlib.printers import SmtPrinter
from pysmt.typing import BOOL, INT

from tdalbpc.emit.templating import comment_lines
from tdalbpc.formulations.model import Model, Row

Formula = Any  # a pysmt FNode: the library has no types


class Formulas:
    """A model in a pysmt environment of its own. A binary is a Bool, unless it is the objective.

    Z3 is faster by orders of magnitude once its tactic `lia2card` has made pseudo-Boolean constraints of the
    sums. Give the tactic `constraints` only: with the `bounds`, it would replace the integers too.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.environment = Environment()
        self.manager = self.environment.formula_manager
        self._boolean = [v.binary and index != model.objective for index, v in enumerate(model.variables)]
        self.symbols: list[Formula] = [
            self.manager.Symbol(variable.name, BOOL if boolean else INT)
            for variable, boolean in zip(model.variables, self._boolean, strict=True)
        ]
        self.objective: Formula = self.symbols[model.objective]

    def assertions(self) -> Iterator[tuple[str, Formula]]:
        """The whole model, each formula with its name."""
        return chain(self.bounds(), self.constraints())

    def bounds(self) -> Iterator[tuple[str, Formula]]:
        make = self.manager
        for index, (name, lower, upper) in enumerate(self.model.variables):
            if not self._boolean[index]:
                symbol = self.symbols[index]
                yield name, make.And(make.LE(make.Int(lower), symbol), make.LE(symbol, make.Int(upper)))

    def constraints(self) -> Iterator[tuple[str, Formula]]:
        for row in self.model.rows:
            yield row.name, self._clause(row) if self._is_clause(row) else self._comparison(row)

    def _is_clause(self, row: Row) -> bool:
        """Whether the row rules out just one assignment of its Booleans: the one that is worst for it."""
        if row.sense == "=" or not all(self._boolean[variable] for variable in row.variables):
            return False
        sign = 1 if row.sense == "<=" else -1
        excess = sum(max(0, sign * coefficient) for coefficient in row.coefficients) - sign * row.bound
        return 0 < excess <= min(map(abs, row.coefficients))

    def _clause(self, row: Row) -> Formula:
        return self.manager.Or(
            self.manager.Not(self.symbols[variable])
            if (coefficient > 0) == (row.sense == "<=")
            else self.symbols[variable]
            for variable, coefficient in zip(row.variables, row.coefficients, strict=True)
        )

    def _comparison(self, row: Row) -> Formula:
        make = self.manager
        compare = {"<=": make.LE, "=": make.Equals, ">=": make.GE}[row.sense]
        return compare(make.Plus(map(self._term, row.variables, row.coefficients)), make.Int(row.bound))

    def _term(self, variable: int, coefficient: int) -> Formula:
        make, symbol = self.manager, self.symbols[variable]
        if self._boolean[variable]:
            return make.Ite(symbol, make.Int(coefficient), make.Int(0))
        return symbol if coefficient == 1 else make.Times(make.Int(coefficient), symbol)


def smt2(model: Model) -> Iterator[str]:
    yield from _problem(model)
    yield "(check-sat)\n; After unsat there is no model, and the solver will say so.\n(get-model)\n"


def omt(model: Model) -> Iterator[str]:
    yield from _problem(model)
    yield f"(minimize {model.variables[model.objective].name})\n(check-sat)\n(get-objectives)\n(get-model)\n"


def _problem(model: Model) -> Iterator[str]:
    # pysmt's own script would declare in set order, and hold the whole text in memory.
    yield from (f"; {line}\n" for line in comment_lines(model.notes))
    yield "(set-info :smt-lib-version 2.6)\n(set-option :produce-models true)\n(set-logic QF_LIA)\n"
    formulas = Formulas(model)
    for symbol in formulas.symbols:
        yield f"(declare-fun {symbol.symbol_name()} {symbol.symbol_type().as_smtlib()})\n"
    text = StringIO()
    printer = SmtPrinter(text)
    for name, formula in formulas.assertions():
        printer.printer(formula)
        yield f"(assert {text.getvalue()}) ; {name}\n"
        text.seek(0)
        text.truncate()
