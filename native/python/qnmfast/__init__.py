"""A device's scattering matrix from its quasi-normal modes.

Time goes as exp(-iwt), so a pole is frequency - 1j * decay. Contiguous
float64 and complex128 arrays are used in place, calls release the GIL, and
Ctrl-C stops a long one.
The library does not survive a fork: start worker processes by "spawn" or
"forkserver".
"""

from ._batch import Batch, Objective, Status, solve
from ._coupling import CouplingMatrix
from ._design import Design, design
from ._family import Family
from ._library import NumericalError, QnmFastWarning, library
from ._model import Model
from ._modes import Modes
from ._pieces import Pieces
from ._solution import Flows
from ._sources import fit, fit_network, fit_solver, standard_filter
from ._spectrum import Spectrum
from ._structure import Structure
from ._study import merge_study, run_study

__all__ = [
    "Batch", "CouplingMatrix", "Design", "Family", "Flows", "Model", "Modes",
    "NumericalError", "Objective", "Pieces", "QnmFastWarning", "Spectrum",
    "Status", "Structure", "design", "fit", "fit_network", "fit_solver",
    "instruction_set", "merge_study", "run_study", "solve", "standard_filter",
]
__version__: str = library.qnmfast_version().decode()

instruction_set: str = library.qnmfast_instruction_set().decode()
"""AVX-512, AVX2, SSE or NEON: the build chosen for this processor."""
