# The paper's AllDataset.
name: all
sets: [random100, random200, clustered100, clustered200, hard]
