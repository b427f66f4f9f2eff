"""What LLVM does with the package's kernels.

Numba optimises each function three times and makes machine code of it, and does so again in every
caller. Here a function that kernels call is only tidied. The rest is done once, in the outermost.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class OuterLibrary(_Library):
    """The machine code of a kernel that is called from Python or by its address."""

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)

    def _get_module_for_linking(self) -> Any:
        """It is never linked, so the cache keeps only its functions' names, and loads sooner."""
        names = (function.name for function in self.get_defined_functions())
        return llvm.parse_assembly("\n".join(f'@"{name}" = global i8 0' for name in names))


class InnerLibrary(_Library):
    """The LLVM code of a kernel that other kernels call, to be linked into them."""

    def _optimize_final_module(self) -> None:
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, self._codegen._pass_builder())

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def serialize_using_object_code(self) -> Any:
        """What Numba asks for to cache a function."""
        return self.name, self._final_module.as_bitcode()

    @classmethod
    def load(cls, codegen: Any, name: str, bitcode: bytes) -> "InnerLibrary":
        library = cls(codegen, name)
        library._final_module, library._finalized = llvm.parse_bitcode(bitcode), True
        return library
