name: board500
sets: [board500]
