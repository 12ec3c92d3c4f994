name: solomon35
sets: [solomon35]
