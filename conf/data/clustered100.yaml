name: clustered100
sets: [clustered100]
