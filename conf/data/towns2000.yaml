name: towns2000
sets: [towns2000]
scale: 0
