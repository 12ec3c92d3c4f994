name: crane50
sets: [crane50]
