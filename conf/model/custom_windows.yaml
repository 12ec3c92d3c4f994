# A network of your own for time windows and precedences. Any further key goes to its constructor.
name: custom_windows
_target_: null
