"""`e04compat layout`."""

from pathlib import Path

from .._installation import library_path, module_folder

_MARK = "/* Made by e04compat layout. This is a linker script, not NAG's library. */\n"
_LIBRARIES = ("libnag_nag.so", "libnag_nag.a", "libnag_mkl.so", "libnag_mkl.a")


def lay_out(folder: Path, int64: bool) -> int:
    """Make a folder shaped like an installation of NAG's library.

    Each library is a linker script. As e04compat has no SONAME, a program linked through
    one records its full path, and runs with no rpath or LD_LIBRARY_PATH.
    """
    library = library_path(int64)
    scripts = [folder / "lib" / name for name in _LIBRARIES]
    module = folder / "nag_interface_blocks" / "nag_library.mod"
    for path in (*scripts, module):
        if (path.exists() or path.is_symlink()) and not _is_ours(path):
            raise FileExistsError(f"{path} exists and is not e04compat's; nothing was changed")
    for path in (*scripts, module):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
    for script in scripts:
        script.write_text(f'{_MARK}INPUT("{library}")\n', encoding="utf-8")
    module.symlink_to(module_folder(int64) / module.name)
    print(f"Compile with: -I{module.parent.absolute()}")
    print(f"Link with:    -L{scripts[0].parent.absolute()} -lnag_nag")
    return 0


def _is_ours(path: Path) -> bool:
    if path.is_symlink():
        return "/e04compat/include/" in str(path.readlink())
    with path.open("rb") as file:
        return file.read(len(_MARK)) == _MARK.encode()
