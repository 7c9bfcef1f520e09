/// A small problem with fitted models, for tests of the searches.
module RobustBO.Paper.Tests.Scenario

open RobustBO.Paper
open RobustBO.Numerics

let settings coupling constraints seed =
    { Designs = 2
      Uncertain = 2
      Constraints = constraints
      Alpha = 0.25
      Law = id
      Costs = Array.create (constraints + 1) 1.0
      CountsConstraints = true
      Modelling =
        { Coupling = coupling
          Families = [| Matern52 |]
          Warps = false
          LengthPrior = false
          Inflation = false
          Nugget = 1e-8 }
      Sampling = Sampling.Select
      Search = Search.Continuous
      RandomDesigns = false
      Effort = { Candidates = 500; GlobalPoints = 16; Starts = 1; LocalEvaluations = 24 }
      Samples = 60
      Trajectories = 400
      Seed = int64 seed
      Threads = 1 }

/// The objective, then constraints that are related but not alike.
let simulate index (z: float[]) =
    let wave = sin (5.0 * z[1] + 2.0 * float index * z[2]) * cos (3.0 * z[3] + float index)

    if index = 0 then
        z[0] + z[1] * z[1] + 0.3 * wave
    else
        0.45 - z[0] + 0.4 * z[2] * z[1] - 0.1 * z[3] + 0.15 * wave

let observe (simulate: int -> float[] -> float) (settings: Settings) points =
    [| for point in LatinHypercube.maximin (Settings.random settings "scenario" 0) points 4 do
           for index in 0 .. settings.Constraints do
               { Function = index; Point = point; Value = simulate index point } |]

let surrogate settings points =
    let plan = Plan.make settings

    Models.fit settings (observe simulate settings points) [||] [||]
    |> Option.get
    |> Surrogate.make plan.Samples plan

let samples (surrogate: Surrogate) =
    Array.init surrogate.Plan.Samples.Columns (Matrix.column surrogate.Plan.Samples)

/// Central differences.
let slopes (f: float[] -> float) (point: float[]) =
    let moved i step =
        f (Array.updateAt i (point[i] + step) point)

    Array.init point.Length (fun i -> (moved i 1e-5 - moved i -1e-5) / 2e-5)
