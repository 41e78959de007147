ROUNDS = ()
