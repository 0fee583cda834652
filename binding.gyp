# One addon per MPI ABI found, and the loader. `npm run build` drives this file with the running
# Node's own headers; scripts/build-query.js answers its questions.
{
  'variables': {
    'query': 'node scripts/build-query.js',
    'abis': ['<!@(node scripts/build-query.js abis)'],
  },
  'target_defaults': {
    'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_ADDON_API_DISABLE_DEPRECATED'],
    'include_dirs': ['native'],
    'cflags!': ['-O3', '-Wno-unused-parameter', '-fno-omit-frame-pointer'],
    'cflags': [
      '-O2', '-Wall', '-Wextra', '-fvisibility=hidden', '<!@(<(query) addon-api-flag)',
    ],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17', '-std=gnu++20'],
    'cflags_cc': ['-std=c++17', '-fvisibility-inlines-hidden'],
    # Node closes a worker's addons when it ends, though their code may still have to run.
    'ldflags': ['-Wl,-z,nodelete'],
    # No libmpi here: the loader opens whichever one the job needs before an addon is loaded.
    'libraries': ['-ldl', '-lrt'],
  },
  'targets': [
    {
      'target_name': 'loader',
      'sources': ['<!@(<(query) sources loader)'],
    },
    {
      'target_name': 'install',
      'type': 'none',
      'dependencies': ['loader', '<@(abis)'],
      'actions': [{
        'action_name': 'install',
        'inputs': ['<(PRODUCT_DIR)/loader.node'],
        # Never written, so that the action runs after every build.
        'outputs': ['<(PRODUCT_DIR)/installed'],
        'action': ['node', 'scripts/build-query.js', 'install', '<(PRODUCT_DIR)'],
      }],
    },
  ],
  'conditions': [
    ['"mpich" in abis', {
      'targets': [{
        'target_name': 'mpich',
        'sources': ['<!@(<(query) sources addon)'],
        'cflags': ['<!@(<(query) cflags mpich)'],
      }],
    }],
    ['"openmpi" in abis', {
      'targets': [{
        'target_name': 'openmpi',
        'sources': ['<!@(<(query) sources addon)'],
        'cflags': ['<!@(<(query) cflags openmpi)'],
      }],
    }],
    ['"standard" in abis', {
      'targets': [{
        'target_name': 'standard',
        'sources': ['<!@(<(query) sources addon)'],
        'cflags': ['<!@(<(query) cflags standard)'],
      }],
    }],
  ],
}
