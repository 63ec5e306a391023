# Each folder's include/ holds the headers of that release. They never change.
foreach release, name : {'first': 'released', 'second': 'released-second'}
  headers = include_directories(release / 'include')
  released_plugins = shared_module(name + '-plugins', release / 'plugins.c', name_prefix: '',
    name_suffix: 'so', include_directories: headers, dependencies: m_dep)
  test(name,
    executable('test-' + name, release / 'program.c',
      c_args: test_args + ['-DPLUGINS="@0@"'.format(released_plugins.full_path()),
        '-DHAS_LUA=@0@'.format(lua_dep.found().to_int())],
      include_directories: headers,
      link_with: libsecant,
      dependencies: [criterion_dep, m_dep]),
    depends: plugin_modules + released_plugins,
    timeout: time_limit)
endforeach

executable('record-second', 'second/record.c', include_directories: 'second/include',
  link_with: libsecant, dependencies: m_dep)
