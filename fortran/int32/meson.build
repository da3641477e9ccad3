place = {'install': true, 'install_dir': package_dir / 'include', 'install_tag': 'runtime'}
source = custom_target(
  output: 'nag_library.f90',
  command: codegen + ['module', '32', '@OUTPUT@'],
  depend_files: codegen_inputs,
  kwargs: place,
)
custom_target(input: source, output: module_files, command: module_command, kwargs: place)
