"""What `compiled.py` adds to numba. It is only imported once numba is.

A `Reference` passes a NamedTuple of arrays between compiled functions as one pointer. numba itself passes each array as
seven arguments, and with a dozen arrays and a hundred calls that alone takes a minute to compile.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from numba.core import cgutils, event, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, overload, register_model

from netrel.graph.compiled import by_reference


def when_compiling(call: Callable[[], None]) -> AbstractContextManager[None]:
    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            call()

        def on_end(self, _: event.Event) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


class Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__qualname__})")

    @property
    def key(self) -> Any:
        return self.target


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> types.Type:
        return reference.target[reference.target.fields.index(name)]


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    return impl_ret_borrowed(context, builder, reference.target[index], field)


@intrinsic
def _address_of(_: Any, value: Any) -> Any:
    return Reference(value)(value), lambda _, builder, __, arguments: cgutils.alloca_once_value(builder, arguments[0])


@overload(by_reference, inline="always")  # the copy must lie in the caller's frame
def _by_reference(arrays):  # type: ignore[no-untyped-def]
    return lambda arrays: _address_of(arrays)
