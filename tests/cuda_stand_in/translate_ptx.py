"""Usage: translate_ptx.py OUT.cpp IN.ptx... Turns nvcc's PTX into C++ for the CUDA stand-in.

A register becomes a variable, a branch a goto, and each instruction one statement. Whatever it does
not know is an error.
"""

import re
import subprocess
import sys
from pathlib import Path

TYPES = {"pred": "bool", "f32": "float", "f64": "double"} | {
    f"{kind}{bits}": f"{'' if kind == 's' else 'u'}int{bits}_t"
    for kind in "bus"
    for bits in (8, 16, 32, 64)
}
SPECIAL = {
    "%tid.x": "threadIdx.x",
    "%ctaid.x": "blockIdx.x",
    "%nctaid.x": "gridDim.x",
    "%laneid": "threadIdx.x % 32",
}
# By the opcode less its type and ".rn", which is how C++ rounds.
FORMULAS = {
    "mov": "{0}",
    "cvta.to.global": "{0}",
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "mul": "{0} * {1}",
    "mul.lo": "{0} * {1}",
    "mad.lo": "{0} * {1} + {2}",
    "div": "{0} / {1}",
    "rcp": "1 / {0}",
    "fma": "std::fma({0}, {1}, {2})",
    "neg": "-{0}",
    "abs": "std::abs({0})",
    "min": "least({0}, {1})",
    "max": "most({0}, {1})",
    "copysign": "std::copysign({1}, {0})",
    "and": "{0} & {1}",
    "or": "{0} | {1}",
    "xor": "{0} ^ {1}",
    "not": "inverted({0})",
    "shl": "shifted_left({0}, {1})",
    "shr": "shifted_right({0}, {1})",
    "bfi": "inserted({0}, {1}, {2}, {3})",
    "prmt": "permuted({0}, {1}, {2})",
    "ex2.approx": "std::exp2({0})",
    "lg2.approx": "std::log2({0})",
    "rsqrt.approx": "1 / std::sqrt({0})",
}
ORDERED = {"eq": "==", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
OPPOSITE = {"neu": "eq", "geu": "lt", "gtu": "le", "leu": "gt", "ltu": "ge"}
CONVERSIONS = {"cvt": "{0}", "cvt.rzi": "{0}", "cvt.sat": "least(most({0}, 0.0F), 1.0F)"}
IN_DOUBLE_UNIT = {"add": 1, "sub": 1, "mul": 1, "fma": 1, "setp": 1, "min": 1, "max": 1}
IN_DOUBLE_UNIT |= {"div": 8, "rcp": 5, "rsqrt": 5}  # the multiply-adds that refine an estimate


class UnknownPtxError(ValueError):
    pass


class Kernel:
    def __init__(self, parameters):
        self.registers, self.shared_bytes = {}, 0
        self.symbols = {name: f"(uint64_t)parameters[{n}]" for n, name in enumerate(parameters)}

    def type_of(self, register):
        return self.registers.get(register) or self.registers[register.rstrip("0123456789")]

    def read(self, operand, kind):
        if operand in SPECIAL or operand in self.symbols:
            return f"({kind})({SPECIAL.get(operand) or self.symbols[operand]})"
        if match := re.fullmatch(r"0([fd])(\w+)", operand):
            return f"bits<{kind}>(uint{32 if match[1] == 'f' else 64}_t{{0x{match[2]}}})"
        if re.fullmatch(r"-?\d\w*", operand):
            return f"({kind}){operand.rstrip('U')}ULL"
        return converted(variable(operand), self.type_of(operand), kind)

    def write(self, operand, kind, value):
        if operand == "_":
            return ""
        return (
            f"{variable(operand)} = {converted(f'({kind})({value})', kind, self.type_of(operand))};"
        )

    def place(self, operand, space, kind, index=0):
        base, _, offset = operand.strip("[]").partition("+")
        wide = "uint32_t" if space == "shared" else "uint64_t"
        address = f"{self.read(base, wide)} + {offset or 0} + {index} * sizeof({kind})"
        if space == "shared":
            return f"*({kind}*)in_shared({address}, sizeof({kind}), {self.shared_bytes})"
        return f"*({kind}*)aligned({address}, sizeof({kind}))"

    def declare(self, text):
        if match := re.fullmatch(r"\.reg\s*\.(\w+)\s+(%?\w+)(?:<(\d+)>)?", text):
            kind, name, count = match.groups()
            self.registers[name] = TYPES[kind]
            names = [f"{name}{n}" for n in range(int(count))] if count else [name]
            return f"{TYPES[kind]} {', '.join(map(variable, names))};"
        if match := re.fullmatch(r"\.shared \.align (\d+) \.b8 (\w+)\[(\d+)\]", text):
            self.shared_bytes += -self.shared_bytes % int(match[1])
            self.symbols[match[2]] = str(self.shared_bytes)
            self.shared_bytes += int(match[3])
            return ""
        if text.startswith(".pragma"):
            return ""
        raise KeyError(text)

    def access(self, name, kind, operands):
        # With no space it is global, since nothing known here makes a generic address of another.
        verb, space = re.fullmatch(
            r"(ld|st)(?:\.volatile)?(?:\.(global|param|shared))?(?:\.nc)?(?:\.v[24])?", name
        ).groups()
        values, address = operands if verb == "ld" else reversed(operands)
        places = [
            (value, self.place(address, space, kind, n)) for n, value in enumerate(parts(values))
        ]
        if verb == "st":
            return "".join(f"{place} = {self.read(value, kind)};" for value, place in places)
        return "".join(self.write(value, kind, place) for value, place in places)

    def compute(self, name, suffix, target, operands):
        kind = TYPES[suffix]
        if name == "mov" and suffix == "b64" and "{" in target:
            whole, (low, high) = self.read(operands[0], kind), parts(target)
            return self.write(low, "uint32_t", whole) + self.write(
                high, "uint32_t", f"{whole} >> 32"
            )
        if name == "mov" and suffix == "b64" and "{" in operands[0]:
            low, high = (self.read(part, "uint32_t") for part in parts(operands[0]))
            return self.write(target, kind, f"{low} | (uint64_t){high} << 32")
        if name == "atom.global.min":
            place = self.place(operands[0], "global", kind)
            return self.write(
                target,
                kind,
                f"std::exchange({place}, least({place}, {self.read(operands[1], kind)}))",
            )
        values = [self.read(operand, kind) for operand in operands]
        if name == "shfl.sync.down":
            target, _, valid = target.partition("|")
            found = f"const Shuffled found = shuffle_down({', '.join(values)});"
            return (
                found
                + self.write(target, kind, "found.value")
                + self.write(valid or "_", "bool", "found.valid")
            )
        if name.startswith("setp."):
            test, (a, b) = name.removeprefix("setp."), values
            if test == "ne":
                return self.write(target, "bool", f"{a} < {b} || {a} > {b}")
            return self.write(
                target,
                "bool",
                f"{'!' * (test in OPPOSITE)}({a} {ORDERED[OPPOSITE.get(test, test)]} {b})",
            )
        if name == "selp":
            return self.write(
                target, kind, f"{self.read(operands[2], 'bool')} ? {values[0]} : {values[1]}"
            )
        if name == "mul.wide":
            wide = TYPES[suffix[0] + str(2 * int(suffix[1:]))]
            return self.write(target, wide, f"({wide}){values[0]} * {values[1]}")
        if name.startswith("cvt."):
            name, _, result = name.rpartition(".")
            if name == "cvt.rzi" and result[0] == "f":
                raise KeyError(name)
            return self.write(target, TYPES[result], CONVERSIONS[name].format(*values))
        return self.write(target, kind, FORMULAS[name].format(*values))

    def instruction(self, opcode, operands):
        if opcode in ("bra", "bra.uni"):
            return f"goto {variable(operands[0])};"
        if opcode == "ret":
            return "return;"
        if (opcode, operands) == ("bar.sync", ["0"]):
            return "stand_in::barrier();"
        name, _, suffix = opcode.replace(".rn.", ".").rpartition(".")
        if name.partition(".")[0] in ("ld", "st"):
            return self.access(name, TYPES[suffix], operands)
        return self.compute(name, suffix, operands[0], operands[1:])

    def translate(self, body):
        lines, executed, in_double = [], 0, 0
        for token in re.findall(r"[{}]|[$\w]+:|[^\s{}][^;]*;", body):
            guard, opcode, rest = re.fullmatch(
                r"(?:@(\S+)\s+)?([^\s;]+)\s*([^;]*);?", token
            ).groups()
            is_instruction = token[-1] == ";" and token[0] != "."
            # A GPU takes parameters as operands, and its assembler drops most moves.
            executed += is_instruction and not opcode.startswith(("ld.param", "mov", "cvta"))
            in_double += IN_DOUBLE_UNIT.get(opcode.split(".")[0], 0) * opcode.endswith(".f64")
            if token[-1] == ":" or opcode.startswith(("bra", "ret")):
                lines.append(f"counts.all += {executed}; counts.in_double += {in_double};")
                executed = in_double = 0
            try:
                if not is_instruction:
                    lines.append(
                        self.declare(token[:-1])
                        if token[0] == "."
                        else token.replace("$", "ptx_") + ";"
                    )
                    continue
                code = self.instruction(opcode, re.findall(r"\{.*?\}|[^,\s]+", rest))
            except (KeyError, AttributeError) as cause:
                raise UnknownPtxError(f"cannot translate: {token}") from cause
            condition = (
                f"if ({'!' * (guard[0] == '!')}{variable(guard.lstrip('!'))}) " if guard else ""
            )
            lines.append(f"{condition}{{ {code} }}")
        return "\n".join(lines)


def variable(name):
    return "ptx_" + name.lstrip("%$")


def parts(operand):
    return re.findall(r"[^{},\s]+", operand)


def converted(value, kind, wanted):
    """Between whole numbers this widens or cuts; to or from a float it keeps the bits."""
    if kind == wanted:
        return value
    return (
        f"bits<{wanted}>({value})" if {kind, wanted} & {"float", "double"} else f"({wanted}){value}"
    )


def translate(ptx):
    ptx = re.sub(r"//.*", "", ptx)
    if ".func" in ptx:
        raise UnknownPtxError("cannot translate a call")
    functions = []
    for name, header, body in re.findall(
        r"\.entry (\w+)\((.*?)\).*?^(\{.*?^\})\s*$(?=\s*(?:\.|\Z))", ptx, re.DOTALL | re.MULTILINE
    ):
        kernel = Kernel(re.findall(r"\w+_param_\d+", header))
        for shared in re.findall(r"^\.shared \.align 8 \.f64 (\w+);", ptx, re.MULTILINE):
            if shared in body:  # several kernels have it
                kernel.declare(f".shared .align 8 .b8 {shared}[8]")
        code = kernel.translate(body)
        readable = subprocess.check_output(["c++filt", name], text=True).strip()
        body = f"[](const void* const* parameters) {{{code}}}"
        functions.append(f'const bool known_{name} = add("{readable}", {body});')
    if len(functions) != ptx.count(".entry"):
        raise UnknownPtxError("cannot find where a kernel ends")
    return (
        '#include "tests/cuda_stand_in/ptx.hpp"\nnamespace stand_in::ptx {\n'
        + "\n".join(functions)
        + "\n}\n"
    )


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(
        translate("\n".join(Path(path).read_text() for path in sys.argv[2:]))
    )
