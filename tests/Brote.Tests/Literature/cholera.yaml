# Cholera with a water reservoir: the SIWR model of Tien and Earn (2010). The numbers are synthetic.
name: Cholera with a water reservoir
time: { end: 200, start: 2026-01-05 }
compartments: [S, I, R, W]
vectors: [W]
infected: [I, W]
parameters: { betaI: 0.2, betaW: 0.03, gamma: 1/4, alpha: 1, xi: 0.1, mu: 0, size: 10000, first: 3 }
flows:
  direct: S -> I @ betaI * S * I / size
  water: S -> I @ betaW * S * W / size
  recovery: I -> R @ gamma * I
  shedding: -> W @ alpha * I
  decay: W -> @ xi * W
  birth: -> S @ mu * size
  deathS: S -> @ mu * S
  deathI: I -> @ mu * I
  deathR: R -> @ mu * R
initial: { S: size - first, I: first }
