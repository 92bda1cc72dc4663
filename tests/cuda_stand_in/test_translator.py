import pytest
from translate_ptx import UnknownPtxError, translate

KERNEL = ".entry k(\n)\n{\n.reg .f64 %fd<3>;\nSTATEMENT;\nret;\n}\n"


def test_a_known_instruction_becomes_its_formula():
    assert "ptx_fd1 * ptx_fd2" in translate(
        KERNEL.replace("STATEMENT", "mul.rn.f64 %fd0, %fd1, %fd2")
    )


@pytest.mark.parametrize(
    "statement",
    [
        "mul.rz.f64 %fd0, %fd1, %fd2",
        "sqrt.rn.f64 %fd0, %fd1",
        "ld.local.f64 %fd0, [0]",
        "bar.sync 1",
        ".local .b8 stack[8]",
    ],
)
def test_an_unknown_instruction_is_refused(statement):
    with pytest.raises(UnknownPtxError):
        translate(KERNEL.replace("STATEMENT", statement))
