usm_sources += files('cipher.c', 'crypto.c', 'kdf.c', 'keys.c', 'legacy.c', 'protocols.c', 'salt.c')
