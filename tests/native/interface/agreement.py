"""The C header, the Fortran module, the C++ header and the libraries' symbols describe one interface.

    agreement.py PREFIX FORTRAN_COMPILER
"""
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import header

PREFIX, FORTRAN = Path(sys.argv[1]), sys.argv[2]
SHARED = str(PREFIX / "lib/libscbo.so")
SOURCE = header.read(PREFIX)
CALLS = header.calls(SOURCE)
# Each language has these loops of its own, and reaches the library through one of the two ways to create a study.
LOOPS = {"scbo_run", "scbo_minimize", "scbo_calibrate"}


def output(*command: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def symbols(*arguments: str) -> set[str]:
    """The global symbols, less those of the Fortran module."""
    names = re.findall(r"^(\S+) [A-Za-z] ", output("nm", "--defined-only", "--extern-only", "-P", *arguments), re.M)
    return {name for name in names if not name.startswith("__scbo_MOD_")}


def passed_as(kind: str) -> str:
    """What the calling convention sees of a C type. Fortran knows handles and optional arrays only as addresses."""
    kind = kind.replace("const", "").replace("int32_t", "int").replace("int64_t", "long").replace(" ", "")
    return "void*" if kind.startswith("scbo_") or kind.endswith("**") else kind


class Agreement(unittest.TestCase):
    def test_the_shared_library_exports_the_header_and_nothing_else(self) -> None:
        self.assertEqual(symbols("--dynamic", SHARED), set(CALLS))

    def test_the_static_library_can_clash_with_no_name_of_the_host(self) -> None:
        names = symbols(str(PREFIX / "lib/libscbo.a"))
        self.assertEqual({name for name in names if not name.startswith(("scbo_private_", "DW.ref."))}, set(CALLS))

    def test_every_call_is_documented(self) -> None:
        self.assertEqual(set(re.findall(r"\*/\n[a-z][\w *]*?(scbo_\w+)\(", SOURCE)), set(CALLS))

    def test_the_module_declares_every_call_as_the_header_does(self) -> None:
        prototypes = output(FORTRAN, "-fsyntax-only", "-fc-prototypes", str(PREFIX / "include/scbo.f90"))
        declared = header.calls(re.sub(r"int \(\*(\w+)\)\(\)", r"void *\1", prototypes))
        self.assertEqual(set(declared), set(CALLS) - LOOPS - {"scbo_create"})
        for name, call in declared.items():
            self.assertEqual(list(call.arguments), list(CALLS[name].arguments), name)
            ours = [CALLS[name].result, *CALLS[name].arguments.values()]
            for fortran, c in zip(map(passed_as, [call.result, *call.arguments.values()]), map(passed_as, ours)):
                self.assertTrue(fortran == c or (fortran == "void*" and c.endswith("*")), f"{name}: {fortran} for {c}")

    def test_the_module_wraps_every_call_that_it_declares(self) -> None:
        declarations, procedures = header.read(PREFIX, "scbo.f90").split("\ncontains\n")
        for name in re.findall(r"(?:function|subroutine) (c_\w+)", declarations):
            self.assertTrue(f"{name}(" in procedures, name)

    def test_the_module_has_the_header_s_constants(self) -> None:
        expected = {name: value for name, value in header.constants(SOURCE).items() if not name.startswith("SCBO_RUN_")}
        self.assertEqual(header.constants(header.read(PREFIX, "scbo.f90")), expected)

    def test_the_cpp_header_wraps_every_call(self) -> None:
        source = header.read(PREFIX, "scbo.hpp") + header.read(PREFIX, "scbo_types.hpp")
        used = set(re.findall(r"scbo_\w+", header.without_comments(source)))
        self.assertEqual(set(CALLS) - used, LOOPS | {"scbo_create_abi"})

    def test_the_shared_library_is_versioned_and_stays_loaded(self) -> None:
        dynamic = output("readelf", "--dynamic", SHARED)
        self.assertIn("[libscbo.so.1]", dynamic)
        self.assertIn("NODELETE", dynamic)

    def test_binaries_need_only_glibc_and_no_executable_stack(self) -> None:
        for binary in [SHARED, *map(str, PREFIX.glob("bin/scbo"))]:
            for needed in re.findall(r"NEEDED.*\[(.*)\]", output("readelf", "--dynamic", binary)):
                self.assertRegex(needed, r"^(lib(c|m|dl|rt|pthread)\.so|ld-linux)")
            self.assertRegex(output("readelf", "--segments", "--wide", binary), r"GNU_STACK.* RW ")

    def test_the_glibc_needed_is_the_one_stated(self) -> None:
        stated = re.search(r"glibc 2\.(\d+)", (PREFIX / "share/doc/SimCoupledBO/REQUIREMENTS.txt").read_text())
        versions = output("readelf", "--version-info", SHARED, *map(str, PREFIX.glob("bin/scbo")))
        self.assertEqual(stated and int(stated[1]), max(map(int, re.findall(r"GLIBC_2\.(\d+)", versions))))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
