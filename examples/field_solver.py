"""A coil in NGSolve with rohf as its material law, so that its strands screen one another.

Usage: field_solver.py. It discharges a small dipole in an iron yoke. For your own mesh, keep the
class, and name the mesh's regions "coil" and "iron", and its edges of fixed A "fixed".
"""

import time
from collections.abc import Callable
from typing import Any

import ngsolve as ng
import numpy as np
from netgen.occ import Glue, OCCGeometry, WorkPlane
from ngsolve.comp import IntegrationRuleSpace
from numpy.typing import NDArray

import rohf

MU0 = 4e-7 * np.pi
Array = NDArray[np.float64]
# From a strand's current and its voltage a metre, summed over all strands of the mesh, to the
# circuit's residual and its derivatives by those two.
Circuit = Callable[[float, float], tuple[float, float, float]]
LAW = ("mx", "my", "dmx_dbx", "dmx_dby", "dmy_dbx", "dmy_dby")


def curl(potential: Any) -> Any:
    return ng.CF((ng.grad(potential)[1], -ng.grad(potential)[0]))


class SmearedCoil:
    """The potential A and the strands' current, stepped together by Newton's method.

    `iron` has rows of H (A/m) and B (T). The current flows along z in all of "coil"; give
    `direction` as a coefficient function of +1 and -1 if the mesh holds the return too.
    """

    def __init__(
        self,
        mesh: Any,
        strand: rohf.Strand,
        fill: float,
        temperature: float,
        iron: Array | None = None,
        direction: Any = 1,
    ) -> None:
        self.space = ng.H1(mesh, order=2, dirichlet="fixed")
        self.potential = ng.GridFunction(self.space)
        self.current, self.temperature, self.seconds_in_rohf = 0.0, temperature, 0.0

        # rohf gets a point for each integration point of the coil, which stands for many strands.
        self.coil = mesh.Materials("coil")
        points = IntegrationRuleSpace(mesh, order=1, definedon=self.coil)
        in_coil = ng.dx("coil", intrules=points.GetIntegrationRules())
        density = fill / (np.pi / 4 * strand.diameter**2)
        self.strands = (
            ng.LinearForm(density * points.TestFunction() * in_coil)
            .Assemble()
            .vec.FV()
            .NumPy()
            .copy()
        )
        self.at = {name: ng.GridFunction(points) for name in ("bx", "by", "direction", *LAW)}
        self.direction = self.sample("direction", ng.CF(direction)).copy()
        self.engine = rohf.Engine(strand, self.strands.size, losses="all", fill=fill)

        # H = B/mu0 - density moment, with the moment linear around the last trial.
        u, v = self.space.TnT()
        at = self.at
        slope = ng.CF(tuple(at[name] for name in LAW[2:]), dims=(2, 2))
        moment = ng.CF((at["mx"], at["my"])) + slope * (curl(u) - ng.CF((at["bx"], at["by"])))
        self.form = ng.BilinearForm(self.space)
        self.form += curl(u) * curl(v) / MU0 * ng.dx(~mesh.Materials("iron"))
        self.form += -density * (moment * curl(v)) * in_coil
        if iron is not None:
            h, b = np.vstack([iron, iron[-1] + [100 / MU0, 100]]).T
            size = ng.sqrt(curl(u) * curl(u) + 1e-12)
            strength = ng.BSpline(2, [0, *b], list(h))(size)
            self.form += strength / size * curl(u) * curl(v) * ng.dx("iron")
        self.source = ng.LinearForm(density * direction * v * in_coil).Assemble().vec

    def sample(self, name: str, function: Any) -> Array:
        self.at[name].Interpolate(function, definedon=self.coil)
        return np.asarray(self.at[name].vec.FV().NumPy())

    def ask_rohf(self, dt: float | None) -> rohf.StepResult:
        """One batched trial for all integration points."""
        bx, by = (self.sample(name, curl(self.potential)[i]) for i, name in enumerate(["bx", "by"]))
        arguments: dict[str, Any] = {
            "current": self.current * self.direction,
            "temperature": self.temperature,
            "bx": bx,
            "by": by,
            "outputs": ["voltage", "dv_di", "p_coupling", "p_total"],
            "out": {name: self.at[name].vec.FV().NumPy() for name in LAW},
        }
        started = time.perf_counter()
        result = self.engine.trial(dt, **arguments) if dt else self.engine.initialize(**arguments)
        self.seconds_in_rohf += time.perf_counter() - started
        return result

    def step(self, dt: float | None, circuit: Circuit) -> rohf.StepResult:
        """Takes a step, or with no dt finds the state that a slow ramp leaves."""
        a = self.potential.vec
        residual, move, per_ampere = (a.CreateVector() for _ in range(3))
        start, per_second = ng.InnerProduct(self.source, a), 1 / dt if dt else 0
        last, change = np.inf, 0.0
        for _ in range(200):
            law = self.ask_rohf(dt)
            self.form.Apply(a, residual)
            residual -= self.current * self.source
            self.form.AssembleLinearization(a)
            inverse = self.form.mat.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
            error = np.linalg.norm(residual.FV().NumPy()[list(self.space.FreeDofs())])
            if error > last:  # too far, past a knee of the iron or the strands
                move *= 0.5
                a += move
                change, last = change / 2, last * 1.1
                self.current += change
                continue
            move.data, per_ampere.data = inverse * residual, inverse * self.source
            voltage = per_second * (ng.InnerProduct(self.source, a) - start)
            voltage += self.strands @ (self.direction * law.voltage)
            miss, by_current, by_voltage = circuit(self.current, voltage)
            impedance = per_second * ng.InnerProduct(self.source, per_ampere)
            change = (miss - by_voltage * per_second * ng.InnerProduct(self.source, move)) / (
                by_current + by_voltage * (impedance + self.strands @ law.dv_di)
            )
            move += change * per_ampere
            if move.Norm() <= 1e-7 * a.Norm():
                if dt:
                    self.engine.commit()
                return law
            a -= move
            self.current -= change
            last = float(error) if abs(change) <= 1e-3 * abs(self.current) else np.inf
        raise RuntimeError("Newton's method does not converge: take a shorter step")


def quarter_of_a_dipole() -> Any:
    """16 flat turns in an iron ring: the magnet of Brouwer et al., SuST 32, 095011 (2019)."""

    def disc(radius: float) -> Any:
        return WorkPlane().Circle(0, 0, radius).Face() * WorkPlane().Rectangle(2, 2).Face()

    coil = Glue(
        [
            WorkPlane().MoveTo(0.015 + 0.002 * k, 0.001).Rectangle(0.0015, 0.015).Face()
            for k in range(16)
        ]
    )
    iron, bore, outside = disc(0.1) - disc(0.06), disc(0.06) - coil, disc(1) - disc(0.1)
    coil.faces.name, iron.faces.name = "coil", "iron"
    coil.faces.maxh, iron.faces.maxh, bore.faces.maxh = 0.003, 0.01, 0.008
    whole = Glue([coil, iron, bore, outside])
    for edge in whole.edges:
        if edge.center[0] < 1e-9 or min(edge.center[0], edge.center[1]) > 0.5:
            edge.name = "fixed"
    return ng.Mesh(OCCGeometry(whole, dim=2).GenerateMesh(maxh=0.3)).Curve(2)


def discharge(coil: SmearedCoil, current: float, times: Array) -> tuple[Array, float]:
    """Through 25 mOhm. Returns the current (A) at each time, and the coupling loss (J)."""
    strands, length, resistor = 40, 4 * 9.2, 0.025  # the length counts all four quarters

    def through_resistor(before: float) -> Circuit:
        return lambda now, voltage: (
            resistor * strands * (before + now) / 2 + length / strands * voltage,
            resistor * strands / 2,
            length / strands,
        )

    coil.step(None, lambda now, _: (now - current / strands, 1, 0))
    currents, loss = [current], 0.0
    for dt in np.diff(times):
        law = coil.step(dt, through_resistor(coil.current))
        currents.append(strands * coil.current)
        loss += dt * length * coil.strands @ law.p_coupling
    return np.array(currents), loss


if __name__ == "__main__":
    h = np.append(0, np.geomspace(10, 1e6, 40))
    steel = np.transpose([h, MU0 * h + 2.1 * h / (h + 500)])
    nb3sn = rohf.Strand.from_yaml("""
cells: [{coercivity: 0, weight: 0.5}]
critical_current: 5000
self_field: 1
base_temperature: 4.5
critical_surface: bordini
matrix: {area: 2.65e-7, rrr: 185}
diameter: 0.75e-3
magnetization: {filament_diameter: 20e-6, twist_pitch: 0.014}
""")
    started = time.perf_counter()
    dipole = SmearedCoil(quarter_of_a_dipole(), nb3sn, np.pi / 4, 4.5, steel)
    currents, loss = discharge(dipole, 12000, 0.1 * np.linspace(0, 1, 41) ** 2)
    share = dipole.seconds_in_rohf / (time.perf_counter() - started)
    print(f"{currents[-1]:.0f} A after 0.1 s, {loss:.0f} J of coupling loss; rohf took {share:.0%}")
