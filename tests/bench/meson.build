subdir('hmac')
subdir('host')
