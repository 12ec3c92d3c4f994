name: random100
sets: [random100]
