namespace RobustBO.Auto

/// Why a call was made.
type Purpose =
    | Imported = 0
    | Initial = 1
    | Search = 2
    /// At a design, where the models called it barely safe. Only stored runs have these.
    | Limit = 3
    /// At a design under verification, far in the tails of some inputs.
    | Tail = 4
    /// At earlier inputs, to learn whether a failure or a strange value comes again.
    | Repeat = 5
    /// At such a design, where it most narrows the failure probability.
    | Refine = 6
    /// At such a design, on the limit and far from other calls, to test the models.
    | Audit = 7

/// What one of an output's models stands for.
type Role =
    | Value = 0
    /// Whether it fails: +1 if so, and −1 if not.
    | Failure = 1
    /// Its value beyond a jump.
    | Beyond = 2
    /// Whether it is beyond the jump: +1 if so, and −1 if not.
    | Gate = 3
    /// The elements of a vector that have a kernel apart from the others.
    | Apart = 4
    /// In a forecast, one element of a vector.
    | Element = 5

/// What a model expected of a call before it was made: its median, and one standard deviation to either side.
type Forecast = { Column: int; Role: Role; Low: float; Middle: float; High: float }

/// A call that was asked for, or imported.
[<NoComparison>]
type Call =
    {
        Simulator: int
        Purpose: Purpose
        /// The design and the z that it was chosen for, and the variables there. Empty where they are not known.
        Design: float[]
        Z: float[]
        Variables: float[]
        Inputs: float[]
        /// Empty while it is pending; NaN for one that failed.
        Outputs: float[]
        Forecasts: Forecast[]
        /// In a verification, the constraints whose edge it was made for.
        Promised: int[]
    }

module Call =
    let isPending (call: Call) : bool = call.Outputs.Length = 0

    /// A call for that design and z, of which nothing is expected.
    let at (problem: Problem) (purpose: Purpose) (simulator: int) (x: float[]) (z: float[]) : Call =
        let row = Problem.row problem x z

        { Simulator = simulator
          Purpose = purpose
          Design = x
          Z = Array.truncate problem.Uncertain z
          Variables = row
          Inputs = Problem.inputsAt problem.Simulators[simulator] row
          Outputs = [||]
          Forecasts = [||]
          Promised = [||] }

    let answered (outputs: float[]) (call: Call) : Call = { call with Outputs = outputs }

    /// The latest designs that have had a call, at most that many, the earliest first.
    let visited (most: int) (calls: Call[]) : float[][] =
        let designs = calls |> Array.map _.Design |> Array.filter (Array.isEmpty >> not) |> Array.distinct
        designs[max 0 (designs.Length - most) ..]

    let again (call: Call) : Call =
        { call with Purpose = Purpose.Repeat; Outputs = [||]; Forecasts = [||]; Promised = [||] }
