# A generator of your own. Any key that is not one of data's goes to it.
name: custom
_target_: null
