# A network of your own. Any further key goes to its constructor.
name: custom
_target_: null
