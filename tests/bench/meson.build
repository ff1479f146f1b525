subdir('hmac')
