"""A witness as JSON. `kernel.certificate` reads it back."""

from typing import Any

from fslverify.kernel.witness import JacobiBasis, Witness


def witness_document(witness: Witness) -> dict[str, Any]:
    recipe, basis = witness.recipe, witness.basis
    return {
        "model": {
            "bits": recipe.bits,
            "precision": recipe.precision,
            "spans": [
                {"left": str(span.left), "right": str(span.right), "nodes": span.nodes, "ellipse": str(span.ellipse)}
                for span in recipe.spans
            ],
        },
        "shift": str(witness.shift),
        "fences": [
            {"kind": fence.kind, "point": str(fence.point), "size": fence.size, "precision": fence.precision}
            for fence in witness.fences
        ],
        "basis": {"kind": "jacobi", "size": basis.size}
        if isinstance(basis, JacobiBasis)
        else {"kind": "powers", "steps": basis.steps, "exponents": list(basis.exponents)},
        "precision": witness.precision,
        "clusters": [
            {
                "first": cluster.first,
                "trials": [
                    {"function": list(map(str, trial.function)), "image": list(map(str, trial.image))}
                    for trial in cluster.trials
                ],
            }
            for cluster in witness.clusters
        ],
    }
