name: random200
sets: [random200]
