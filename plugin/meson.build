subdir('usm')
