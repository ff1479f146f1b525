usm_sources += files(
  'cipher.c', 'crypto.c', 'des.c', 'kdf.c', 'keys.c', 'protocols.c', 'salt.c', 'usable.c',
)
