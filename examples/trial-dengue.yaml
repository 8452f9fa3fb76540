# The model of a trial with mosquitoes, whose random networks replace these two synthetic patches.
#   brote trial trial-dengue.yaml --network newman-watts --patches 5 --neighbours 2 --apply mu=1.5*mu
name: Dengue with day trips, for trials of where to act
time: { end: 730 }
compartments: [S, I, R, V, W]
infected: [I, W]
vectors: [V, W]
parameters: { to_host: 0.1, to_vector: 0.1, gamma: 1/7, mu: 1/3, mosquitoes: 15000 }
flows:
  infection: S -> I @ S * visited(to_host * W / present(N))
  recovery: I -> R @ gamma * I
  bite: V -> W @ to_vector * V * present(I) / present(N)
  death: W -> V @ mu * W        # each is replaced by a new, uninfected one
patches: [[id, population], [p1, 1500], [p2, 1500]]
residence:
  shares: [[from, to, share], [p1, p2, 0.2], [p2, p1, 0.1]]
initial:
  I: { p1: 1 }
  V: mosquitoes
