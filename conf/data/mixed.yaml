name: mixed
sets: [random100, random200, clustered100, clustered200]
