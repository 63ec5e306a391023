method_sources = files('chain.c', 'copies.c', 'former.c', 'keys.c', 'memory.c', 'method.c',
  'parts.c', 'resolve.c', 'settings.c', 'use.c', 'values.c')
