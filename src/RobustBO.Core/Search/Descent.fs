namespace RobustBO.Core

open RobustBO.Numerics

/// One local search for the least m_Z under the chance constraint.
[<NoComparison>]
type Descent =
    {
        Start: float[]
        /// Standard deviations added to the constraints: negative is optimistic.
        Caution: float
        /// A further margin, in units of the constraints' variation.
        Margin: float
        /// The most that a coordinate may move.
        Reach: float
    }

module Descent =
    let from (start: float[]) (caution: float) : Descent =
        { Start = start; Caution = caution; Margin = 0.0; Reach = 1.0 }

    /// Searches from x with the constraints' standard deviations held at those of the tail.
    let within (surrogate: Surrogate) (effort: Minimizer.Effort) (descent: Descent) (tail: Tail) (x: float[]) : float[] =
        let evaluate (point: float[]) : Minimizer.Evaluation =
            let value, gradient = MeanObjective.meanWithGradient surrogate.Z point
            let excess, normal = Tail.excessWithGradient tail descent.Caution point

            { Value = value
              Gradient = gradient
              Excess = excess + descent.Margin
              ExcessGradient = normal }

        let box =
            descent.Start |> Array.map (fun value -> max 0.0 (value - descent.Reach)),
            descent.Start |> Array.map (fun value -> min 1.0 (value + descent.Reach))

        (Minimizer.minimize effort evaluate box (x, [||])).Point

    /// Searches in rounds, each with the standard deviations found where the last one ended.
    let run (surrogate: Surrogate) (rounds: int) (descent: Descent) : float[] =
        let evaluations = surrogate.Plan.Settings.Effort.LocalEvaluations

        let rec round (index: int) (x: float[]) =
            let effort: Minimizer.Effort =
                if index = 0 then
                    { Evaluations = evaluations; Tolerance = 1e-5; Radius = 0.1 }
                else
                    { Evaluations = evaluations / 2; Tolerance = 1e-5; Radius = 0.03 }

            let next = within surrogate effort descent (Surrogate.tail surrogate x) x

            if index + 1 >= rounds || Point.distance x next < 1e-3 then
                next
            else
                round (index + 1) next

        round 0 descent.Start

    /// Runs the searches side by side.
    let runAll (surrogate: Surrogate) (rounds: int) (descents: Descent[]) : float[][] =
        let alone = { surrogate with G = { surrogate.G with Threads = 1 } }
        Workers.map surrogate.G.Threads (run alone rounds) descents
