/// Small problems whose answers have closed forms.
module RobustBO.Auto.Tests.Fixtures

open System
open RobustBO.Auto
open RobustBO.Numerics

let settings =
    { Families = [| Family.Matern52; Family.Gaussian |]
      Warps = true
      Inflation = true
      Confirmation = true
      Without = Part.None
      Confidence = 0.99
      Tolerance = 0.01
      AuditSamples = 1 <<< 16
      Starts = 1
      LocalEvaluations = 20
      Seed = 1L
      Threads = 1 }

let formula column (map: float -> float) =
    { Uses = [| column |]
      Compute = Action<_, _, _>(fun columns _ (result: float[]) -> (Array.map map columns[0]).CopyTo(result, 0)) }

/// The least first size whose output is at least 2. The simulator reads every size, and one uncertain input.
let sizing sizes decades =
    { Levels = Array.create sizes [||]
      Unordered = Array.create sizes false
      DesignAt = Func<_, _>(Array.map (fun x -> 10.0 ** (decades * x)))
      Designs = sizes
      Uncertain = 1
      Laws = Func<_, _>(fun z -> Func<_, _>(fun _ -> z))
      Simulators =
        [| { Inputs = Array.init (sizes + 1) (fun column -> formula column id)
             Outputs = [| sizes + 1 |]
             Vectors = [||]
             Approximates = None
             Cost = 1.0
             Given = Func<_, _> id
             IgnoresFailures = false
             MeasurementNoise = false } |]
      Objective = formula 0 id
      Statistic = Statistic.Mean
      Constraints = [| formula (sizes + 1) (fun output -> 2.0 - output) |]
      Targets = [| { Constraints = [| 0 |]; Alpha = 0.05 } |]
      Alpha = 0.05 }

/// One size from 1 to 10, whose strength is s·(1 + 0.1·z) + 0.3·sin s.
module Bar =
    let problem = sizing 1 1.0

    let strength (v: float[]) =
        v[0] * (1.0 + 0.1 * v[1]) + 0.3 * sin v[0]

    let size (x: float[]) = 10.0 ** x[0]

    let failure (x: float[]) =
        Normal.cdf (((2.0 - 0.3 * sin (size x)) / size x - 1.0) / 0.1)

    /// The root of s·(1 − 0.16449) + 0.3·sin s = 2.
    let optimum = MathNet.Numerics.FindRoots.OfFunction((fun s -> 0.835515 * s + 0.3 * sin s - 2.0), 1.0, 4.0)

    let call purpose x z =
        let asked = Call.at problem purpose 0 [| x |] [| z |]
        Call.answered [| strength asked.Inputs |] asked

    let opening =
        [| call Purpose.Initial 0.1 0.5
           call Purpose.Initial 0.5 -1.0
           call Purpose.Initial 0.9 1.0
           call Purpose.Initial 0.7 0.0 |]

    let state plan calls =
        RunState.make plan calls { Step = 0; Fits = [||]; Starts = [||] }

let callsLeft count =
    [| { Left = float count; Prices = [| 1.0 |] } |]
