name: files
sets: []
path: null  # a folder, searched with its subfolders, or one file
