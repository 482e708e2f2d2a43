"""The method of steps, for a rough function of x - y, x + y or x y: lemmas G2 to G6."""

from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq

from ..core.document import Document
from ..core.errors import expect, require
from ..core.exact import ball
from ..core.floats import Balls, norms, up
from ..core.polynomials import Polynomial
from ..formula.ellipses import Analytic
from ..formula.evaluation import Boxes, Reals, constant
from ..formula.growth import Growth
from ..formula.interpolation import interpolant
from ..formula.legendre import gauss
from ..formula.ranges import NIL, Range
from ..formula.samples import Samples
from ..formula.terms import Term
from ..lemmas.fourier import hankel_products
from ..lemmas.hankel import trace_of_fourth_power
from ..lemmas.pairs import euclidean_norm
from ..lemmas.projection import Spread, project, residual_image
from .blocks import Block, Side
from .charts import Chart
from .costs import VECTORS
from .model import Model, root_of, within
from .pieces import Panel, Piece
from .profiles import Profile
from .remainders import Region, along_diagonal, forms_of, total_integral, value_of
from .ritz import Ritz, rest_bound, ritz_error
from .segments import Roughness, Segment, hat_integrals
from .variables import X


class StepEntries(NamedTuple):
    """`unit` times the matrix of these floats is within `error` of the model on the steps."""

    floats: np.ndarray
    unit: arb
    error: arb


def block_of(term: Term, piece: Piece, span: Range) -> Block:
    side = Side(piece, span)
    return Block(term, side, side, False)


def on_panel(block: Block, panel: Panel) -> Analytic:
    chart = Chart(X, block.rows.piece, panel)
    return lambda s, _: Boxes({X: chart.point(s)}).of(block.term)


def mass_regions(block: Block) -> list[Region]:
    """The integral of |f|."""
    forms = forms_of(block)
    return [along_diagonal(block, [value_of(form) for form in forms])]


def square_regions(block: Block, lower: Term) -> list[Region]:
    """The integral of f² times the distance from `lower`."""

    def integrand(form: Term, values: Reals, t: Growth, u: Growth) -> Growth:
        return values.of(form).power(fmpq(2)) * values.value(distance)

    piece = block.rows.piece
    distance = piece.gaps(X)[0] * piece.direction + (piece.start - lower)
    forms = forms_of(block)
    return [along_diagonal(block, [partial(integrand, form) for form in forms])]


def matrix_images(entries: np.ndarray, reflected: bool, rows: np.ndarray, guesses: np.ndarray) -> list[Any]:
    """What `project` needs. A Toeplitz matrix is a Hankel matrix with its columns reversed."""
    products = hankel_products(entries, rows[:, ::-1] if reflected else rows)
    return [(rows, 0.0), residual_image(*products, rows, guesses)]


class ConvolutionModel(Model):
    def __init__(self, profile: Profile, pieces: list[Piece], parameters: dict[str, Any], spread: Spread) -> None:
        super().__init__(parameters)
        self.profile = profile
        self.pieces = pieces
        self.spread = spread
        self.size = parameters.get("steps", 0)
        panels = [panel for piece in pieces for panel in piece.panels]
        expect(self.size >= 2, "the method needs two steps or more")
        expect(not any(panel.logarithmic for panel in panels), "this method has no logarithmic panels")
        self.kept = [block_of(profile.term, piece, piece.kept()) for piece in pieces]
        self.dropped = [block_of(profile.term, piece, span) for piece in pieces for span in piece.dropped()]

    @cached_property
    def reach(self) -> arb:
        """The length of the interval that the steps cover. On a half-line the model is zero beyond it."""
        last = self.pieces[-1]
        if last.is_infinite:
            return constant(last.start - self.profile.lower) + last.panels[-1].high
        return constant(last.ends()[1] - self.profile.lower) / 2  # type: ignore[arg-type, operator]

    @cached_property
    def segments(self) -> list[Segment]:
        """G2: the model of f, in ascending order and measured from its lower end."""
        segments = []
        for block in self.kept:
            piece, own = block.rows.piece, []
            if piece.panels[0].low > 0:
                own.append(self._segment(piece, fmpq(0), piece.panels[0].low, Polynomial()))
            for panel in piece.panels:
                panel.require_bounded(on_panel(block, panel))
                own.append(self._segment(piece, panel.low, panel.high, self._interpolant(block, panel)))
            segments += own[:: piece.direction]
        if self.pieces[-1].is_infinite:
            segments.append(Segment(self.reach, self.reach, Polynomial()))
        return segments

    def _segment(self, piece: Piece, low: fmpq, high: fmpq, polynomial: Polynomial) -> Segment:
        left = constant(piece.start - self.profile.lower) + constant(piece.slope) * (
            low if piece.direction > 0 else high
        )
        return Segment(left, piece.length() * (high - low), polynomial)

    @staticmethod
    def _interpolant(block: Block, panel: Panel) -> Polynomial:
        chart = Chart(X, block.rows.piece, panel)
        points = np.array([chart.point(node) for node in gauss(panel.nodes).nodes], object)
        values = np.broadcast_to(Samples({X: points}).of(block.term), points.shape)
        return interpolant(values[:: block.rows.piece.direction], panel.nodes)

    def _errors(self) -> list[tuple[arb, arb]]:
        """For each panel, its width and the root mean square error of the model there."""
        return [
            (piece.length() * (panel.high - panel.low), 2 * panel.truncation())
            for piece in self.pieces
            for panel in piece.panels
        ]

    def _remainder(self, key: str, regions: list[Region]) -> arb:
        if not regions:
            return NIL
        goal = arb(self.remainders.get(key, 0))
        require(total_integral(regions, goal) < goal, f"what is dropped is not shown to be within {key!a}")
        return goal

    @cached_property
    def step(self) -> arb:
        step = self.reach / self.size
        require(step.rel_accuracy_bits() > 64, "the precision is too low for this interval")
        return step

    @cached_property
    def entries(self) -> StepEntries:
        """G3."""
        balls = hat_integrals(self.segments, self.step, 2 * self.size - 1)
        if self.profile.reflected:
            balls[: self.size] = (balls + balls[::-1])[: self.size] / 2
            balls[self.size :] = balls[self.size - 2 :: -1]
        require(all(entry.is_finite() for entry in balls), "the evidence gives no finite bound")
        mantissa, exponent = max(entry.abs_upper() for entry in balls).man_exp()
        unit = arb(2) ** (exponent + mantissa.bit_length())
        floats = np.rint((balls / unit).astype(float) * 2.0**64) / 2.0**64  # keeps the exact trace's integers short
        return StepEntries(floats, unit, np.sum(abs(balls - floats.astype(object) * unit)))

    @cached_property
    def error(self) -> arb:
        """G2 and G3: the distance from the model to the operator."""
        rounding = self.entries.error
        regions = [region for block in self.dropped for region in mass_regions(block)]
        interpolation = sum(width * error for width, error in self._errors())
        return interpolation + self._remainder("remainder", regions) + rounding

    @cached_property
    def roughness(self) -> Roughness:
        return Roughness.of(self.segments, self.step)

    @cached_property
    def fourth_power(self) -> arb:
        return ball(trace_of_fourth_power(self.entries.floats)) * self.entries.unit**4

    def ritz(self, document: Document) -> Ritz:
        """G5."""
        count = document.witness("vectors", "<f8", None, self.size).shape[0]
        document.allowance.admit(VECTORS, count)
        vectors, guesses = document.floats("vectors", count, self.size), document.floats("values", count)
        floats, unit, _ = self.entries
        found, *_ = project(self.spread, partial(matrix_images, floats, self.profile.reflected), vectors, guesses)
        defect = arb(norms(norms((found.gram - Balls(np.eye(count))).magnitude())))
        shift = ritz_error(defect, arb(norms(norms(found.cross.magnitude()))) * unit)
        values = [unit * guess for guess in guesses]  # exact, as the unit is a power of two
        jumps = up(np.sum(abs(np.diff(vectors, prepend=0.0, append=0.0)), axis=1), self.size + 1)
        escapes = [self.roughness.escape(self.step, (1 + defect).sqrt(), arb(own) / self.step.sqrt()) for own in jumps]
        residuals = [euclidean_norm([unit * own, escape]) for own, escape in zip(found.residuals, escapes, strict=True)]
        missed = self.roughness.missed(self.step)
        rest = euclidean_norm([rest_bound(self.fourth_power, 4, values, shift), missed, missed])
        return Ritz(values, residuals, rest, self.error + shift + defect * euclidean_norm(residuals))

    def norm(self) -> arb:
        """G6."""
        squares = [segment._replace(polynomial=segment.polynomial * segment.polynomial) for segment in self.segments]
        (integral,) = hat_integrals(squares, self.reach, 1)
        regions = [region for block in self.dropped for region in square_regions(block, self.profile.lower)]
        error = self.reach * sum(width * error * error for width, error in self._errors())
        return within(root_of(integral * self.reach), root_of(error + self._remainder("square_remainder", regions)))
