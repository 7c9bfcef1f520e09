/// Maximum-likelihood search for the shape of one process.
module RobustBO.Core.Estimation

open System
open RobustBO.Numerics

[<NoComparison>]
type Estimate =
    {
        Shape: Likelihood.Shape
        /// The minimiser's Hessian, which lets the next refit finish in a step or two.
        Curvature: float[][]
        /// The log-likelihood, plus the log prior of the lengths where there is one.
        Evidence: float
    }

/// Independent normal laws for the log-lengths.
[<NoComparison>]
type LengthPrior = { Centres: float[]; Variance: float }

/// The prior of Hvarfner, Hellsten and Nardi (2024), as in BoTorch: lengths grow with the root of the dimension.
let dimensionPrior (dimension: int) : LengthPrior =
    { Centres = Array.create dimension (sqrt 2.0 + 0.5 * log (float dimension))
      Variance = 3.0 }

/// For labels of failure, which are few and crowd at the u that the search favours. It takes real evidence to blame u.
let failurePrior (designs: int) (uncertain: int) : LengthPrior =
    let centres (count: int) (length: float) =
        Array.create count (log (length * sqrt (float count)))

    { Centres = Array.append (centres designs 0.3) (centres uncertain 5.0); Variance = 0.4 }

let private parameters (data: Data) (length: unit -> float) (angle: unit -> float) (scale: float) : float[] =
    let outputs = Data.outputs data

    Array.concat
        [ Array.init data.Sites.Rows (fun _ -> length ())
          Array.init (Hypersphere.angleCount outputs) (fun _ -> angle ())
          Array.create (outputs - 1) scale ]

/// With a prior to hold them, lengths may grow long enough to switch a coordinate off.
let private bounds (prior: LengthPrior option) (data: Data) : float[] * float[] =
    parameters data (fun () -> log 0.05) (fun () -> 0.01) -4.0,
    parameters data (fun () -> log (if prior.IsSome then 100.0 else 10.0)) (fun () -> Math.PI - 0.01) 4.0

let private typicalLogLength (data: Data) : float = 0.5 * log (float data.Sites.Rows / 4.0)

/// Lengths at which typical points are still correlated, and unrelated outputs.
let neutralStart (data: Data) : float[] =
    parameters data (fun () -> typicalLogLength data) (fun () -> Math.PI / 2.0) 0.0

let randomStart (random: RandomStream) (data: Data) : float[] =
    let around (centre: float) (reach: float) () =
        centre + reach * (2.0 * random.NextUniform() - 1.0)

    parameters data (around (typicalLogLength data) 1.0) (around (Math.PI / 2.0) (2.5 / float (Data.outputs data))) 0.0

let private loss (threads: int) (prior: LengthPrior option) (data: Data) (shape: Likelihood.Shape) : Minimizer.Evaluation =
    match Likelihood.evaluate threads data shape with
    | None -> Minimizer.unconstrained infinity (Array.zeroCreate shape.Theta.Length)
    | Some(profile, gradient) ->
        let { Centres = centres; Variance = variance } = prior |> Option.defaultValue { Centres = [||]; Variance = 1.0 }
        let gaps = shape.Theta |> Array.mapi (fun i value -> if i < centres.Length then value - centres[i] else 0.0)

        Minimizer.unconstrained
            (0.5 * Lanes.inner gaps gaps / variance - profile.LogLikelihood)
            (Array.map2 (fun gap slope -> gap / variance - slope) gaps gradient)

let rec private search
    (threads: int)
    (prior: LengthPrior option)
    (effort: Minimizer.Effort)
    (data: Data)
    (start: Estimate)
    : Estimate =
    let evaluate (theta: float[]) =
        loss threads prior data { start.Shape with Theta = theta }

    let result = Minimizer.minimize effort evaluate (bounds prior data) (start.Shape.Theta, start.Curvature)

    if Double.IsFinite result.At.Value || start.Shape.Nugget > 1e3 then
        { Shape = { start.Shape with Theta = result.Point }
          Curvature = result.Curvature
          Evidence = -result.At.Value }
    else
        search threads prior effort data { start with Shape = { start.Shape with Nugget = 10.0 * max start.Shape.Nugget 1e-14 } }

/// A full search from one start.
let cold (threads: int) (prior: LengthPrior option) (data: Data) (start: Likelihood.Shape) : Estimate =
    let effort: Minimizer.Effort = { Evaluations = min 120 (34 + start.Theta.Length); Tolerance = 1e-3; Radius = 1.0 }
    search threads prior effort data { Shape = start; Curvature = [||]; Evidence = -infinity }

/// A few steps from an estimate on nearly the same data.
let warm (threads: int) (prior: LengthPrior option) (data: Data) (previous: Estimate) : Estimate =
    search threads prior { Evaluations = 8; Tolerance = 1e-2; Radius = 0.5 } data previous

let best (estimates: Estimate list) : Estimate =
    estimates |> List.maxBy (fun estimate -> estimate.Evidence)
