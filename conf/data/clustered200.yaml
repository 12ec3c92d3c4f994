name: clustered200
sets: [clustered200]
