# Predicts how the search's choices turn out. experiment=policy has a schedule that suits it.
name: policy
width: 32
layers: 1
trees: 1
