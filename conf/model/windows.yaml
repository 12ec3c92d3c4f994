# Multipliers under time windows and precedences. data=windows has instances that suit it.
name: windows
width: 32
layers: 4
trees: 3  # its rounds
