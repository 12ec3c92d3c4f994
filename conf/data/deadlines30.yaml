name: deadlines30
sets: [deadlines30]
