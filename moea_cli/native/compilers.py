"""Numba's compiler, less the work that kernels have no use for. This relies on its private interfaces."""

from collections.abc import Callable
from functools import partial

import numpy as np
from llvmlite import ir
from llvmlite.binding import ModuleRef, add_symbol, create_pass_builder, create_pipeline_tuning_options
from numba import _dynfunc
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.pythonapi import PythonAPI
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes, WithLifting

from moea_cli.native.lowering import KernelLower

# For `with`, nested functions and comprehensions, which kernels do not use.
_NEEDLESS = (WithLifting, InlineClosureLikes)
_ARRAY_CLASS = "moea_ndarray"
add_symbol(_ARRAY_CLASS, id(np.ndarray))


def _counts_references(module: ModuleRef) -> bool:
    """Only then does it take rounds before the last, in which Numba's pass finds the counts that cancel."""
    return any(function.name == "NRT_decref" for function in module.functions)


class _Library(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Without unrolling, which takes a third of LLVM's time and gains a few percent at most."""
        codegen, options = self._codegen, create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization, options.slp_vectorization, options.loop_unrolling = True, False, False
        if _counts_references(self._final_module):
            passes, builder = codegen._module_pass_manager(loop_vectorize=False, opt=0, cost="cheap")
            passes.run(self._final_module, builder)

        builder = create_pass_builder(codegen._tm, options)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)

    def _optimize_functions(self, module: ModuleRef) -> None:
        """Numba would also build the passes anew for each function that is only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions if _counts_references(module) else ():
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _Api(PythonAPI):
    """Numba would unpickle the class of every array that a kernel returns, which takes longer than making it."""

    def serialize_object(self, constant: object) -> ir.Value | None:
        return None if constant is np.ndarray else super().serialize_object(constant)

    def unserialize(self, pickled: ir.Value | None) -> ir.Value:
        return self.get_c_object(_ARRAY_CLASS) if pickled is None else super().unserialize(pickled)


@register_pass(mutates_CFG=True, analysis_only=False)
class _KernelLowering(NativeLowering):
    _name, lowering_class = "moea_kernel_lowering", KernelLower


class _OwnCodeCompiler(Compiler):
    def define_pipelines(self) -> list[PassManager]:
        (pipeline,) = super().define_pipelines()
        steps = [(_KernelLowering if step is NativeLowering else step, name) for step, name in pipeline.passes]
        pipeline.passes = [(step, name) for step, name in steps if step not in _NEEDLESS]
        # It would analyse the code again after every pass. Those that change it do so themselves.
        pipeline._ENFORCING = False
        return [pipeline]


class KernelCompiler(_OwnCodeCompiler):
    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        # The context is this compilation's own copy.
        self.state.targetctx.get_python_api = partial(_Api, self.state.targetctx)
        self.state.library = _Library(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _OnlyForLinking(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class InliningCompiler(Compiler):
    """Stops at the intermediate code that callers take in, and optimise themselves. Nothing calls a helper's own."""

    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        context = self.state.targetctx
        self.state.library, self.state.flags.no_compile = _OnlyForLinking(context.codegen(), function.__name__), True
        result = super().compile_extra(function)

        # Numba finds a callee by its entry point, so it needs one, though without an address.
        module, kept_alive = result.fndesc.lookup_module(), (result.library,)
        entry = _dynfunc.make_function(module, function.__name__, "", 0, result.environment, kept_alive)
        context.insert_user_function(entry, result.fndesc, [result.library])
        return result._replace(entry_point=entry)


class HelperCompiler(InliningCompiler, _OwnCodeCompiler):
    pass
