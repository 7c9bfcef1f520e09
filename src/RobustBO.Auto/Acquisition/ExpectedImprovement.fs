namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// What the models say of one design.
[<NoEquality; NoComparison>]
type DesignPrediction =
    {
        X: float[]
        Local: Local
        /// Z, and the standard deviation that the models leave it.
        Objective: float
        ObjectiveSd: float
        Loadings: (int * float[] * float[][])[]
    }

module ExpectedImprovement =
    /// The error of a quantile on a step's small sample, in standard deviations of z.
    [<Literal>]
    let private SampleError = 0.03

    let predict (models: Models) (regions: FailureRegion[]) (x: float[]) : DesignPrediction =
        let local = Descent.localOn regions models 0.0 Descent.Draws x
        let loadings = QuantileEstimator.loadings models local.Objective x

        { X = x
          Local = local
          Objective = QuantileEstimator.value local.Objective x
          ObjectiveSd = QuantileEstimator.modelError models loadings
          Loadings = loadings }

    /// A limit's quantile with that caution, on the design's own sample.
    let quantile (models: Models) (design: DesignPrediction) (limit: int) (caution: float) : float =
        let worst = FailureRegion.worst models design.Local.Tails[limit] caution >> Array.map Math.Asinh
        QuantileEstimator.value { design.Local.Limits[limit] with Evaluate = worst } design.X

    /// log P(every limit is met) = Σ log Φ(−q/sd(q)), with sd(q) measured on the side where the threshold lies.
    let logFeasible (models: Models) (design: DesignPrediction) : float =
        let term (limit: int) =
            let central = quantile models design limit 0.0
            let side = if central < 0.0 then 2.0 else -2.0
            let sd = (sinh (quantile models design limit side) - sinh central) / side
            Normal.logCdf ((SampleError - sinh central) / Double.Hypot(sd, SampleError))

        Array.init design.Local.Limits.Length term |> Array.sum

    /// log(E[max(best − Z, 0)]·P), given the logarithm of the probability P of being feasible.
    /// Even a known objective is only found to within the solver's step.
    let logGain (best: float) (design: DesignPrediction) (logFeasible: float) : float =
        let sd = Double.Hypot(design.ObjectiveSd, 1e-5 * design.Local.Steepness)
        let value = log sd + Normal.logPartialMean ((best - design.Objective) / sd) + logFeasible
        if Double.IsNaN value then -infinity else value
