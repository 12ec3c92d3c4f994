name: hard
sets: [hard]
