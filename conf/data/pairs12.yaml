name: pairs12
sets: [pairs12]
