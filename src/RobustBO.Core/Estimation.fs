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

/// The dimension-scaled log-normal prior of Hvarfner, Hellsten and Nardi (2024), as in BoTorch.
let private priorCentre (dimension: int) : float = sqrt 2.0 + 0.5 * log (float dimension)

[<Literal>]
let private PriorVariance = 3.0

let private parameters (data: Data) (length: unit -> float) (angle: unit -> float) (scale: float) : float[] =
    let outputs = Data.outputs data

    Array.concat
        [ Array.init data.Sites.Rows (fun _ -> length ())
          Array.init (Hypersphere.angleCount outputs) (fun _ -> angle ())
          Array.create (outputs - 1) scale ]

/// With a prior to hold them, lengths may grow long enough to switch a coordinate off.
let private bounds (withPrior: bool) (data: Data) : float[] * float[] =
    parameters data (fun () -> log 0.05) (fun () -> 0.01) -4.0,
    parameters data (fun () -> log (if withPrior then 100.0 else 10.0)) (fun () -> Math.PI - 0.01) 4.0

let private typicalLogLength (data: Data) : float = 0.5 * log (float data.Sites.Rows / 4.0)

/// Lengths at which typical points are still correlated, and unrelated outputs.
let neutralStart (data: Data) : float[] = parameters data (fun () -> typicalLogLength data) (fun () -> Math.PI / 2.0) 0.0

let randomStart (random: RandomStream) (data: Data) : float[] =
    let around (centre: float) (reach: float) () = centre + reach * (2.0 * random.NextUniform() - 1.0)
    parameters data (around (typicalLogLength data) 1.0) (around (Math.PI / 2.0) (2.5 / float (Data.outputs data))) 0.0

let private loss (threads: int) (withPrior: bool) (data: Data) (shape: Likelihood.Shape) : Minimizer.Evaluation =
    match Likelihood.evaluate threads data shape with
    | None -> Minimizer.unconstrained infinity (Array.zeroCreate shape.Theta.Length)
    | Some(profile, gradient) ->
        let centre = priorCentre data.Sites.Rows
        let gaps = shape.Theta |> Array.mapi (fun i value -> if withPrior && i < data.Sites.Rows then value - centre else 0.0)

        Minimizer.unconstrained
            (0.5 * Lanes.inner gaps gaps / PriorVariance - profile.LogLikelihood)
            (Array.map2 (fun gap slope -> gap / PriorVariance - slope) gaps gradient)

let rec private search (threads: int) (withPrior: bool) (effort: Minimizer.Effort) (data: Data) (start: Estimate) : Estimate =
    let evaluate (theta: float[]) = loss threads withPrior data { start.Shape with Theta = theta }
    let result = Minimizer.minimize effort evaluate (bounds withPrior data) (start.Shape.Theta, start.Curvature)

    if Double.IsFinite result.At.Value || start.Shape.Nugget > 1e3 then
        { Shape = { start.Shape with Theta = result.Point }; Curvature = result.Curvature; Evidence = -result.At.Value }
    else
        search threads withPrior effort data { start with Shape = { start.Shape with Nugget = 10.0 * max start.Shape.Nugget 1e-14 } }

/// A full search from one start.
let cold (threads: int) (withPrior: bool) (data: Data) (start: Likelihood.Shape) : Estimate =
    let effort: Minimizer.Effort = { Evaluations = min 120 (34 + start.Theta.Length); Tolerance = 1e-3; Radius = 1.0 }
    search threads withPrior effort data { Shape = start; Curvature = [||]; Evidence = -infinity }

/// A few steps from an estimate on nearly the same data.
let warm (threads: int) (withPrior: bool) (data: Data) (previous: Estimate) : Estimate =
    search threads withPrior { Evaluations = 8; Tolerance = 1e-2; Radius = 0.5 } data previous

let best (estimates: Estimate list) : Estimate = estimates |> List.maxBy (fun estimate -> estimate.Evidence)
