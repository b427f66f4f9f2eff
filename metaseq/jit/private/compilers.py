"""Numba's compiler, in the three forms that metaseq uses."""

import copy
import functools
from typing import Any

from numba.core import typed_passes, untyped_passes
from numba.core.compiler import Compiler, CompileResult, compile_result
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.registry import cpu_target
from numba.core.ssa import reconstruct_ssa

from metaseq.jit.private.fingerprint import identity
from metaseq.jit.private.inference import Inference
from metaseq.jit.private.libraries import InnerLibrary, OuterLibrary
from metaseq.jit.private.lowering import KernelLower


@register_pass(mutates_CFG=True, analysis_only=False)
class _SingleAssignment(untyped_passes.ReconstructSSA):
    _name = "metaseq_ssa"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = reconstruct_ssa(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _WithoutPhis(typed_passes.PreLowerStripPhis):
    _name = "metaseq_phis"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = self._strip_phi_nodes(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.BaseNativeLowering):
    _name = "metaseq_lowering"
    lowering_class = KernelLower


PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.GenericRewrites,
    _SingleAssignment,
    typed_passes.NopythonTypeInference,
    _WithoutPhis,
    typed_passes.InlineOverloads,
    _Lowering,
    typed_passes.NoPythonBackend,
)
"""Those of Numba's passes that kernels need. They have no closures, generators or references to
count, so nothing has to know how long a variable lives."""


@functools.cache
@global_compiler_lock
def load_numba() -> None:
    """Load Numba's library of functions, which it takes to compile, or to run what allocates."""
    from numba.np import linalg

    # Numba would import SciPy's linear algebra just to see that it is there: half of the wait.
    check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        cpu_target.target_context.refresh()
    finally:
        linalg.ensure_blas = check


class PlainCompiler(Compiler):
    """Numba's own, but it names machine code after its contents."""

    rebuild = CompileResult._rebuild

    def __init__(self, *arguments: Any) -> None:
        load_numba()
        super().__init__(*arguments)

    def _compile_core(self) -> Any:
        # Numba tells functions of one name apart by a counter, which starts anew in each process.
        # Two cached closures could then have the same symbol, and one would run for the other.
        function = self.state.func_id
        if contents := identity(function.func, self.state.args):
            function.unique_id = int(contents[:15], 16)
        return super()._compile_core()


class KernelCompiler(PlainCompiler):
    """Makes machine code of one of the package's kernels, with all that it calls."""

    library: Any = OuterLibrary

    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.typingctx = copy.copy(state.typingctx)
        state.typingctx.__class__ = Inference
        state.library = self.library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = PassManager("nopython")
        pipeline.passes = [(step, step.name()) for step in PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        return self.finish(super().compile_extra(function))

    def finish(self, result: Any) -> Any:
        # A callee that prints reaches Python through its environment.
        for environment in result._find_referenced_environments():
            result.codegen.set_env(environment.env_name, environment)
        return result


class InnerCompiler(KernelCompiler):
    """Makes LLVM code of one of the package's kernels, for others to link in.

    Numba knows a compiled function by its entry point for Python. The library stands in for that.
    """

    library = InnerLibrary

    def define_pipelines(self) -> list[Any]:
        self.state.flags.no_compile = True
        return super().define_pipelines()

    def finish(self, result: Any) -> Any:
        result.library.finalize()
        result.target_context.insert_user_function(result.library, result.fndesc, [result.library])
        return result._replace(entry_point=result.library)

    @staticmethod
    def rebuild(context: Any, code: Any, fndesc: Any, env: Any, signature: Any, *rest: Any) -> Any:
        library = InnerLibrary.load(context.codegen(), *code)
        return compile_result(
            typing_context=context.typing_context,
            target_context=context,
            entry_point=library,
            library=library,
            fndesc=fndesc,
            environment=env,
            signature=signature,
            objectmode=False,
            referenced_envs=rest[-1],
        )
