# Two strains with partial cross-immunity (after Castillo-Chavez et al. 1989), in three synthetic towns.
name: Two strains in three towns
time: { end: 200 }
compartments: [S, I1, I2, R1, R2, J1, J2, R]
infected: [I1, I2, J1, J2]
parameters: { beta1: 0.5, beta2: 0.36, gamma1: 1/4, gamma2: 1/5, sigma: 0.6, mu: 1/3650 }
define:
  force1: visited(beta1 * crowding * present(I1 + J1) / present(N))
  force2: visited(beta2 * crowding * present(I2 + J2) / present(N))
flows:
  first1: S -> I1 @ force1 * S
  first2: S -> I2 @ force2 * S
  second1: R2 -> J1 @ sigma * force1 * R2
  second2: R1 -> J2 @ sigma * force2 * R1
  recovery1: I1 -> R1 @ gamma1 * I1
  recovery2: I2 -> R2 @ gamma2 * I2
  recoveryJ1: J1 -> R @ gamma1 * J1
  recoveryJ2: J2 -> R @ gamma2 * J2
  birth: -> S @ mu * N
  deathS: S -> @ mu * S
  deathI1: I1 -> @ mu * I1
  deathI2: I2 -> @ mu * I2
  deathR1: R1 -> @ mu * R1
  deathR2: R2 -> @ mu * R2
  deathJ1: J1 -> @ mu * J1
  deathJ2: J2 -> @ mu * J2
  deathR: R -> @ mu * R
patches: [[id, population, crowding], [A, 5000, 1.2], [B, 3000, 1], [C, 2000, 0.8]]
residence:
  shares: [[from, to, share], [A, B, 0.05], [B, A, 0.1], [B, C, 0.05], [C, A, 0.15]]
initial:
  I1: { A: 2 }
  I2: { C: 3 }
