# Births bring new susceptibles, so the infection returns in damped waves and stays.
# Infection is by mass action: beta is per pair of people, and R0 = births * beta / (mu * (gamma + mu)).
name: SIR with births and deaths
time: { end: 20 * 365, step: 7 }
compartments: [S, I, R]
infected: [I]
parameters:
  births: 10                    # people a day
  mu: 1 / (30 * 365)            # 1 / days that a person stays in the population
  beta: 6e-6
  gamma: 1/10
flows:                          # a flow with no source is a birth, and one with no target a death
  birth: -> S @ births
  infection: S -> I @ beta * S * I
  recovery: I -> R @ gamma * I
  death_S: S -> @ mu * S
  death_I: I -> @ mu * I
  death_R: R -> @ mu * R
initial:
  S: 20000
  I: 20
  R: 89000
