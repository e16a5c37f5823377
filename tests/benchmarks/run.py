"""`make bench`: qslib beside the usual methods, as ratios from one run.

Both sides of each row must agree, or the run fails. Name rows to run only those.
"""

import io
import platform
import subprocess
import sys
import tempfile
import zipfile
from functools import partial, reduce
from pathlib import Path

import numpy as np
import scipy
from numpy.testing import assert_allclose
from timing import fastest, peak_megabytes

import qslib
from qslib.maths.core.bits import per_node_totals

TWO = qslib.Landscape([10, 5, 5, 1], [20, 20])
RELEASE = "1211ffb"  # the commit of 0.2.0


def network(count):
    """Each gene costs 10 to 40% to lose, and every node has its own 2% of epistasis."""
    rng = np.random.default_rng(count)
    fitness = per_node_totals(rng.uniform(0.6, 0.9, count), np.multiply)
    fitness[1:] *= rng.uniform(0.98, 1.02, 2**count - 1)
    return qslib.Landscape(fitness, rng.integers(900, 1100, count))


def before_first_transition(count):
    landscape = network(count)
    return landscape, 0.9 * qslib.cascade(landscape).transitions[0]


def kronecker_product(landscape, mu, z):
    """B·z, in place, one gene at a time."""
    flow = landscape.fitness * z
    for i, intact in enumerate(np.exp(-landscape.alpha * mu)):
        halves = flow.reshape(-1, 2, 2**i)
        halves[:, 1] += (1 - intact) * halves[:, 0]
        halves[:, 0] *= intact
    return flow


def blocked_product(landscape, mu, z):
    """B·z again, tuned: four genes at a time, as matrix products."""
    flow = landscape.fitness * z
    steps = [np.array([[p, 0], [1 - p, 1]]) for p in np.exp(-landscape.alpha * mu)[::-1]]
    for k in range(0, len(steps), 4):
        block = reduce(np.kron, steps[k : k + 4])
        flow = flow.reshape(len(block), -1).T @ block.T
    return flow.ravel()


def power_iteration(landscape, mu):
    z, change = np.eye(1, len(landscape.fitness))[0], 1
    while change > 1e-10:
        new = kronecker_product(landscape, mu, z)
        new /= new.sum()
        z, change = new, np.abs(new - z).sum()
    return z


def dense_eig(matrix):
    values, vectors = np.linalg.eig(matrix)
    top = values.real.argmax()
    return values[top].real, vectors[:, top].real / vectors[:, top].real.sum()


def report(work, call, seconds, verdict):
    print(
        f"| {work} | {seconds * 1e3:,.2f} ms | {verdict} | {peak_megabytes(call):,.1f} MB |",
        flush=True,
    )


def floor():
    landscape, mu = before_first_transition(20)
    solve = partial(qslib.equilibrium, landscape, mu)
    product = partial(kronecker_product, landscape, mu, solve().fractions)
    find = partial(qslib.cascade, landscape)
    blocked = partial(blocked_product, *product.args)
    results, (ours, envelope, plain, tuned) = fastest(solve, find, product, blocked, seconds=4)
    state, steps, *flows = results
    assert_allclose(flows, [state.mean_fitness * state.fractions] * 2, rtol=1e-11)
    for phase in steps.phases:
        assert qslib.fittest_nodes(landscape, phase.start + 1e-7) == phase.sources
    ratios = f"{ours / tuned:.1f} × a tuned product B·z; {ours / plain:.1f} × a plain one"
    report("equilibrium, 20 genes", solve, ours, ratios)
    report("cascade, 20 genes", find, envelope, f"{envelope / ours:.2f} × one equilibrium")


def release():
    """Beside release 0.2.0, whose solvers are taken from the git history."""
    command = ["git", "archive", "--format=zip", "--prefix=released/", f"{RELEASE}:qslib/maths"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        print("| beside 0.2.0 | | left out: this copy has no git history | |")
        return
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        sys.path.append(folder)
        from released.landscape import Landscape
        from released.steady_state import equilibrium

    landscape = network(20)
    same_then = Landscape(landscape.fitness, landscape.lengths)
    first, *_, last = qslib.cascade(landscape).transitions
    places = {
        "before the first transition": 0.9 * first,
        "at the first transition": first,
        "halfway through the cascade": (first + last) / 2,
        "at μ = 1e-9": 1e-9,
    }
    for where, mu in places.items():
        solve = partial(qslib.equilibrium, landscape, mu)
        (now, then), (ours, theirs) = fastest(solve, partial(equilibrium, same_then, mu), seconds=4)
        assert_allclose(now.fractions, then.fractions, rtol=1e-12)
        report(f"20 genes, {where}", solve, ours, f"{theirs / ours:.2f} × faster than 0.2.0")


def power():
    landscape, mu = before_first_transition(16)
    solve = partial(qslib.equilibrium, landscape, mu)
    (state, z), (ours, theirs) = fastest(solve, partial(power_iteration, landscape, mu))
    assert_allclose(state.fractions, z, atol=1e-8)
    report(
        "equilibrium, 16 genes", solve, ours, f"{theirs / ours:,.0f} × faster than power iteration"
    )


def eig():
    landscape, mu = before_first_transition(10)
    solve = partial(qslib.equilibrium, landscape, mu)
    (state, (_, z)), (ours, theirs) = fastest(
        solve, partial(dense_eig, qslib.rate_matrix(landscape, mu))
    )
    assert_allclose(state.fractions, z, atol=1e-10)
    report("equilibrium, 10 genes", solve, ours, f"{theirs / ours:,.0f} × faster than eig")


def sweep():
    landscape = network(6)
    rates = np.linspace(0.001, 1.1 * qslib.cascade(landscape).transitions[-1], 1000)
    matrices = [qslib.rate_matrix(landscape, mu) for mu in rates]
    solve = partial(qslib.equilibrium, landscape, rates)
    (state, found), (ours, theirs) = fastest(solve, lambda: [dense_eig(m)[1] for m in matrices])
    assert_allclose(state.fractions, found, atol=1e-9)
    report("1,000 values of μ, 6 genes", solve, ours, f"{theirs / ours:,.0f} × faster than eig")


def figures():
    rates = np.linspace(0.02, 4, 200)
    matrices = [qslib.rate_matrix(TWO, mu, equations="finite", alphabet_size=2) for mu in rates]
    solve = partial(qslib.finite_equilibrium, TWO, rates, alphabet_size=2)
    (state, found), (ours, theirs) = fastest(solve, lambda: [dense_eig(m)[0] for m in matrices])
    assert_allclose(state.mean_fitness, found, rtol=1e-8)
    report("200 finite-length points", solve, ours, f"{theirs / ours:,.0f} × faster than eig")


def courses():
    for count, end in (10, 100), (16, 100), (6, 10_000):
        landscape, mu = before_first_transition(count)
        births = scipy.sparse.diags_array(landscape.fitness)
        steps = [[[p, 0], [1 - p, 1]] for p in np.exp(-landscape.alpha * mu)[::-1]]
        if count <= 10:
            matrix = reduce(scipy.sparse.kron, map(scipy.sparse.csr_array, steps)) @ births
        else:  # written out, it would have 3^16 entries
            matrix = as_operator(landscape, mu, steps)
        trace = qslib.effective_fitness(landscape, mu).sum()
        solve = partial(qslib.time_course, landscape, mu, [end])
        (course, z), (ours, theirs) = fastest(solve, partial(by_expm, matrix, trace, end))
        assert_allclose(course.fractions[0], z, atol=1e-10)
        verdict = f"{theirs / ours:,.1f} × faster than expm_multiply"
        report(f"time course to t = {end:,}, {count} genes", solve, ours, verdict)


def as_operator(landscape, mu, steps):
    def backwards(z):
        for step in steps:
            z = z.reshape(2, -1).T @ step
        return landscape.fitness * z.ravel()

    def forwards(z):
        return blocked_product(landscape, mu, z.ravel())

    return scipy.sparse.linalg.LinearOperator((len(landscape.fitness),) * 2, forwards, backwards)


def by_expm(matrix, trace, end, leg=100):
    """From the wild type, in legs that are too short to overflow."""
    z = np.eye(1, matrix.shape[0])[0]
    for _ in range(end // leg):
        z = scipy.sparse.linalg.expm_multiply(leg * matrix, z, traceA=leg * trace)
        z /= z.sum()
    return z


def scale():
    for count in range(16, 25, 2):
        solve = partial(qslib.equilibrium, *before_first_transition(count))
        (state,), (ours,) = fastest(solve, seconds=0.5)
        flow = kronecker_product(state.landscape, state.mu, state.fractions)
        assert_allclose(flow, state.mean_fitness * state.fractions, rtol=1e-11)
        report(
            f"scaling, {count} genes",
            solve,
            ours,
            f"{ours / count / 2**count * 1e9:.1f} ns per N·2^N",
        )


def whole_process():
    code = "import resource, run; run.qslib.equilibrium(*run.before_first_transition(24));"
    code += "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)"
    peak = int(subprocess.check_output([sys.executable, "-c", code], cwd=sys.path[0]))
    megabytes = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    print(
        f"| 24 genes: landscape, cascade and equilibrium | | whole process | {megabytes:,.0f} MB |"
    )


def real_genes():
    landscape = network(6)
    transitions = qslib.cascade(landscape).transitions
    for where, mu in ("before", 0.9 * transitions[0]), ("at", transitions[2]):
        solve = partial(qslib.finite_equilibrium, landscape, mu)
        (state,), (ours,) = fastest(solve, seconds=0)
        apart = np.abs(state.fractions - qslib.equilibrium(landscape, mu).fractions).max()
        assert apart < 10 / landscape.lengths.min()
        report(
            f"six genes of 1,000 bases, {where} a transition",
            solve,
            ours,
            f"{apart:.0e} from the limit",
        )


def genomes():
    for count in 5_000, 50_000:
        rng = np.random.default_rng(count)
        fitness, lengths = rng.uniform(0.5, 1, count), rng.integers(200, 4000, count)

        def solve(fitness=fitness, lengths=lengths):
            genome = qslib.independent_genes(fitness, lengths)
            steps = qslib.cascade(genome)
            assert sum(len(phase.lost) for phase in steps.phases) == len(lengths)
            return steps, qslib.equilibrium(genome, 0.2 * len(lengths))

        ((steps, state),), (ours,) = fastest(solve, seconds=1)
        assert (state.knocked_out == 1).sum() == (steps.transitions < state.mu).sum()
        report(f"{count:,} independent genes", solve, ours, f"{ours / count * 1e6:.1f} µs a gene")


if __name__ == "__main__":
    rows = [whole_process, floor, release, power, eig, sweep, figures, courses, scale]
    rows += [real_genes, genomes]
    print(f"{platform.machine()}, Python {platform.python_version()}", end=", ")
    print(f"numpy {np.__version__}, scipy {scipy.__version__}\n")
    print("| work | qslib | ratio | peak memory |\n| --- | --- | --- | --- |", flush=True)
    for row in rows:
        if row.__name__ in sys.argv or len(sys.argv) == 1:
            row()
