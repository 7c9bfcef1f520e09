namespace RobustBO.Core

open RobustBO.Numerics

/// One step's models over the samples of U.
[<NoEquality; NoComparison>]
type Landscape = { Plan: Plan; Models: Models; Z: MeanObjective; Field: Field }

module Landscape =
    let make (samples: Matrix) (plan: Plan) (models: Models) : Landscape =
        { Plan = plan
          Models = models
          Z = MeanObjective.make plan.Settings.Threads models.Objective samples
          Field = Field.make plan.Settings.Threads models.Groups samples }

    let tail (landscape: Landscape) (x: float[]) : Tail =
        Tail.near landscape.Plan.Settings.Alpha landscape.Field x
