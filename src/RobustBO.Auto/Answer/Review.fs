/// What else the models can tell a design review, with no further call.
module RobustBO.Auto.Review

open System
open RobustBO.Numerics

/// Standard deviations of the models' error on each side of a trade-off's band. More than 1.96, since the forecasts that set the
/// margins were made near one level of reliability only.
[<Literal>]
let private BandWidth = 2.6

/// The error in β that the band allows the samples and the solver.
[<Literal>]
let private BetaError = 0.03

/// The draws for each limit on which an optimum is placed.
[<Literal>]
let private Draws = 8192

let private changed (change: Problem -> Problem) (models: Models) : Models =
    { models with
        Plan = { Plan.make (change models.Problem) models.Settings with Regions = models.Regions } }

/// The best design near a start whose limits hold with that caution; None if there is none.
let private optimum (models: Models) (caution: float) (start: float[]) : float[] option =
    let box = Descent.whole models.Problem
    let x = (Descent.run models caution box start |> Descent.allowed models caution box).Point

    let result =
        Descent.solve
            (Descent.finely models)
            (Descent.local models caution Draws x)
            (Descent.keepingLevels models.Problem x box)
            x

    if Descent.isFeasible result then Some result.Point else None

/// The best design when every target's β is moved by that much, and a band for its objective.
let tradeoff (run: RunState) (models: Models) (shift: float) : (float[] * Interval) option =
    let shifted (shift: float) =
        let move (target: Target) =
            { target with Alpha = Normal.cdf (Normal.quantile target.Alpha - shift) }

        models |> changed (fun problem -> { problem with Targets = Array.map move problem.Targets })

    let optima = LocalOptima.make (shifted shift) run.Calls run.Checkpoint.Starts true run.Checkpoint.Step

    optimum (shifted shift) 0.0 optima.Central.Point
    |> Option.map (fun x ->
        let middle = Answer.objective models x

        let edge (side: float) (start: float[]) =
            optimum (shifted (shift + side * BetaError)) (side * BandWidth) start |> Option.map (Answer.objective models)

        x,
        { Low = edge -1.0 x |> Option.fold (fun low bold -> min low bold.Low) middle.Low
          Middle = middle.Middle
          High = edge 1.0 optima.Incumbent.Point |> Option.fold (fun _ cautious -> max cautious.High middle.High) infinity })

/// Each target's failure probability at the models' means.
let failures (models: Models) (x: float[]) : float[] =
    (LimitState.all models)[.. models.Problem.Targets.Length - 1]
    |> Array.map (LimitSurface.ofModels models x >> FailureProbability.estimate models.Settings (0, 0) ((*) 0.2) None)
    |> Array.map FailureProbability.central

/// The models of the problem in which one uncertain input lies half as far from its median.
let halving (input: int) (models: Models) : Models =
    let halve (problem: Problem) =
        let medians = problem.Laws.Invoke (Sample.origin problem.Uncertain).Z

        let laws (z: Columns) =
            let whole = problem.Laws.Invoke z

            Func<float[], Columns>(fun x ->
                let columns, median = whole.Invoke x, (medians.Invoke x).[input].[0]
                Array.updateAt input (columns[input] |> Array.map (fun u -> (u + median) / 2.0)) columns)

        { problem with Laws = Func<_, _> laws }

    changed halve models

/// The best objective near a design at the models' means; NaN if no design there holds.
let bestNear (models: Models) (x: float[]) : float =
    optimum models 0.0 x |> Option.fold (fun _ best -> (Answer.objective models best).Middle) nan

/// Equally likely draws at a design, at the models' means: the table, then the objective and each constraint. An output that no
/// formula uses is null.
let draws (models: Models) (x: float[]) (count: int) : Columns * Columns =
    let problem, sample = models.Problem, Sample.plain (Settings.random models.Settings "review" 0) models.Dimension count
    let quantities = Array.append [| Quantity.Objective |] (Array.init problem.Constraints.Length Quantity.Constraint)
    let prediction = Points.over problem sample.Z count x |> Prediction.make models quantities false
    prediction.Table, Array.map (Prediction.value prediction) quantities

/// Every modelled output, an approximation's too, at some values of the variables: at the models' means, and with no scatter.
let outputs (models: Models) (variables: Columns) (count: int) : Columns =
    let problem =
        { models.Problem with
            Objective = { models.Problem.Objective with Uses = Array.ofSeq models.Values.Keys } }

    { Variables = variables
      Z = Array.create models.Dimension (Array.zeroCreate count)
      Count = count }
    |> Prediction.make { models with Plan = { models.Plan with Problem = problem } } [| Quantity.Objective |] false
    |> Prediction.whole

/// Whether the model of the output in that column rests on that simulator's calls.
let restsOn (models: Models) (simulator: int) (column: int) : bool =
    models.Latents
    |> Array.exists (fun latent -> latent.Series.Column = column && (Fidelity.source simulator latent).IsSome)
