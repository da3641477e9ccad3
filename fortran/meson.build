units_source = files('units.f90')
install_data(units_source, install_dir: package_dir / 'include', install_tag: 'runtime')

# meson has no target for a bare .mod file. Each width needs a folder of its own, because
# the two modules have the same name.
fortran = meson.get_compiler('fortran')
module_command = fortran.cmd_array() + ['-fsyntax-only', '@INPUT@']
module_command += fortran.get_id() == 'gcc' ? ['-J', '@OUTDIR@'] : ['-module-dir', '@OUTDIR@']
module_command += get_option('werror') and fortran.get_id() == 'gcc' ? ['-Wall', '-Werror'] : []

module_files = ['nag_library.mod', 'nag_precisions.mod', 'e04compat_interfaces.mod']

subdir('int32')
subdir('int64')
