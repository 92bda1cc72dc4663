!> The Fortran interface, over rohf.h. Every function returns a status; rohf_last_error() says why
!> one is not rohf_ok. An input of size 1 holds for every point. Groups count from 1 here, but
!> the points that a message names count from 0.
module rohf
  use, intrinsic :: iso_c_binding
  implicit none
  private

  integer, parameter, public :: rohf_ok = 0, rohf_failure = 1, rohf_bad_input = 2
  integer, parameter, public :: rohf_auto = 0, rohf_cpu = 1, rohf_cuda = 2
  integer, parameter, public :: rohf_double = 0, rohf_single = 1

  integer, parameter, public :: rohf_transport = 1, rohf_magnetization = 2, rohf_all_losses = 3
  !> The losses that rohf_read_loss takes.
  integer, parameter, public :: rohf_p_hysteresis = 2, rohf_p_eddy = 3, rohf_p_joule = 4, rohf_p_total = 5, &
                                rohf_p_filament = 10, rohf_p_coupling = 11, rohf_p_matrix = 12

  type, public :: rohf_strand
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, public :: rohf_engine
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, public :: rohf_grouping
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, public :: rohf_snapshot
    type(c_ptr) :: handle = c_null_ptr
  end type

  type, public, bind(c) :: rohf_options
    integer(c_int) :: backend = rohf_auto, precision = rohf_double, threads = 0, device = 0
    type(c_ptr) :: stream = c_null_ptr
  end type

  type, bind(c) :: c_input
    type(c_ptr) :: values
    integer(c_size_t) :: count
    integer(c_int) :: location = 0
    type(c_ptr) :: grouping = c_null_ptr
  end type
  type, bind(c) :: c_output
    integer(c_int) :: quantity
    type(c_ptr) :: values
    integer(c_size_t) :: count
    integer(c_int) :: location = 0
    type(c_ptr) :: grouping = c_null_ptr
  end type

  public :: rohf_last_error, rohf_strand_load, rohf_critical_current, rohf_matrix_resistance
  public :: rohf_engine_create, rohf_set_lengths, rohf_grouping_create
  public :: rohf_initialize, rohf_trial, rohf_commit, rohf_read_energies, rohf_read_loss
  public :: rohf_snapshot_take, rohf_snapshot_restore, rohf_save_state, rohf_load_state, rohf_free

  interface rohf_free
    module procedure free_strand, free_engine, free_grouping, free_snapshot
  end interface

  abstract interface
    subroutine c_free(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_property(strand, field, temperature, result) bind(c)
      import
      type(c_ptr), value :: strand
      real(c_double), value :: field, temperature
      real(c_double) :: result
    end function
    integer(c_int) function c_file(engine, path) bind(c)
      import
      type(c_ptr), value :: engine
      character(kind=c_char) :: path(*)
    end function
  end interface
  procedure(c_free), bind(c, name="rohf_strand_free") :: c_strand_free
  procedure(c_free), bind(c, name="rohf_engine_free") :: c_engine_free
  procedure(c_free), bind(c, name="rohf_grouping_free") :: c_grouping_free
  procedure(c_free), bind(c, name="rohf_snapshot_free") :: c_snapshot_free
  procedure(c_property), bind(c, name="rohf_critical_current") :: c_critical_current
  procedure(c_property), bind(c, name="rohf_matrix_resistance") :: c_matrix_resistance
  procedure(c_file), bind(c, name="rohf_save_state") :: c_save_state
  procedure(c_file), bind(c, name="rohf_load_state") :: c_load_state

  interface
    type(c_ptr) function c_last_error() bind(c, name="rohf_last_error")
      import
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_strand_load(name, strand) bind(c, name="rohf_strand_load")
      import
      character(kind=c_char) :: name(*)
      type(c_ptr) :: strand
    end function
    integer(c_int) function c_engine_points(engine, points) bind(c, name="rohf_engine_points")
      import
      type(c_ptr), value :: engine
      integer(c_size_t) :: points
    end function
    integer(c_int) function c_read_loss(engine, quantity, first, count, energies) bind(c, name="rohf_read_loss")
      import
      type(c_ptr), value :: engine
      integer(c_int), value :: quantity
      integer(c_size_t), value :: first, count
      real(c_double) :: energies(*)
    end function
    integer(c_int) function c_refuse(cause) bind(c, name="rohf_refuse")
      import
      character(kind=c_char) :: cause(*)
    end function
    integer(c_int) function c_engine_create(strand, points, regions, losses, fill, options, engine) &
        bind(c, name="rohf_engine_create_filled")
      import
      type(c_ptr) :: strand
      integer(c_size_t) :: points
      integer(c_size_t), value :: regions
      integer(c_int), value :: losses
      real(c_double), value :: fill
      type(rohf_options) :: options
      type(c_ptr) :: engine
    end function
    integer(c_int) function c_set_lengths(engine, lengths, count) bind(c, name="rohf_set_lengths")
      import
      type(c_ptr), value :: engine
      real(c_double) :: lengths(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_grouping_create(engine, group_of_point, weights, count, groups, grouping) &
        bind(c, name="rohf_grouping_create")
      import
      type(c_ptr), value :: engine, weights
      integer(c_int32_t) :: group_of_point(*)
      integer(c_size_t), value :: count, groups
      type(c_ptr) :: grouping
    end function
    integer(c_int) function c_initialize(engine, inputs, outputs, count) bind(c, name="rohf_initialize_vector")
      import
      type(c_ptr), value :: engine, outputs
      type(c_input) :: inputs(4)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_trial(engine, dt, inputs, outputs, count) bind(c, name="rohf_trial_vector")
      import
      type(c_ptr), value :: engine
      real(c_double), value :: dt
      type(c_input) :: inputs(4)
      type(c_output) :: outputs(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_commit(engine) bind(c, name="rohf_commit")
      import
      type(c_ptr), value :: engine
    end function
    integer(c_int) function c_read_energies(engine, first, count, energies) bind(c, name="rohf_read_energies")
      import
      type(c_ptr), value :: engine
      integer(c_size_t), value :: first, count
      real(c_double) :: energies(*)
    end function
    integer(c_int) function c_snapshot_take(engine, snapshot) bind(c, name="rohf_snapshot_take")
      import
      type(c_ptr), value :: engine
      type(c_ptr) :: snapshot
    end function
    integer(c_int) function c_snapshot_restore(engine, snapshot) bind(c, name="rohf_snapshot_restore")
      import
      type(c_ptr), value :: engine, snapshot
    end function
  end interface

contains

  function rohf_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_last_error(), letters, [c_length(c_last_error())])
    message = transfer(letters, repeat(" ", size(letters)))
  end function

  integer function rohf_strand_load(name, strand)
    character(*), intent(in) :: name
    type(rohf_strand), intent(out) :: strand
    rohf_strand_load = c_strand_load(trim(name)//c_null_char, strand%handle)
  end function

  integer function rohf_critical_current(strand, field, temperature, result)
    type(rohf_strand), intent(in) :: strand
    real(c_double), intent(in) :: field, temperature
    real(c_double), intent(out) :: result
    rohf_critical_current = c_critical_current(strand%handle, field, temperature, result)
  end function

  integer function rohf_matrix_resistance(strand, field, temperature, result)
    type(rohf_strand), intent(in) :: strand
    real(c_double), intent(in) :: field, temperature
    real(c_double), intent(out) :: result
    rohf_matrix_resistance = c_matrix_resistance(strand%handle, field, temperature, result)
  end function

  !> By default it computes the losses rohf_transport. `fill` is the strands' share of a
  !> field solver's coil.
  integer function rohf_engine_create(strand, points, engine, options, losses, fill)
    type(rohf_strand), intent(in) :: strand
    integer, intent(in) :: points
    type(rohf_engine), intent(out) :: engine
    type(rohf_options), intent(in), optional :: options
    integer, intent(in), optional :: losses
    real(c_double), intent(in), optional :: fill
    type(rohf_options) :: chosen
    integer(c_int) :: wanted
    real(c_double) :: share
    share = 0
    if (present(fill)) share = fill
    wanted = rohf_transport
    if (present(losses)) wanted = losses
    chosen = rohf_options()
    if (present(options)) chosen = options
    rohf_engine_create = c_engine_create(strand%handle, int(max(points, 0), c_size_t), 1_c_size_t, wanted, share, &
                                         chosen, engine%handle)
  end function

  integer function rohf_set_lengths(engine, lengths)
    type(rohf_engine), intent(in) :: engine
    real(c_double), intent(in) :: lengths(:)
    rohf_set_lengths = c_set_lengths(engine%handle, lengths, size(lengths, kind=c_size_t))
  end function

  !> Sums by this grouping weigh each point by its length.
  integer function rohf_grouping_create(engine, group_of_point, grouping)
    type(rohf_engine), intent(in) :: engine
    integer, intent(in) :: group_of_point(:)
    type(rohf_grouping), intent(out) :: grouping
    rohf_grouping_create = c_grouping_create(engine%handle, int(group_of_point - 1, c_int32_t), c_null_ptr, &
        size(group_of_point, kind=c_size_t), int(max(maxval(group_of_point), 1), c_size_t), grouping%handle)
  end function

  !> The field is along x, and field_y is its other component.
  integer function rohf_initialize(engine, current, field, temperature, field_y)
    type(rohf_engine), intent(in) :: engine
    real(c_double), intent(in), contiguous, target :: current(:), field(:), temperature(:)
    real(c_double), intent(in), contiguous, target, optional :: field_y(:)
    rohf_initialize = c_initialize(engine%handle, [input(current), input(field), input(field_y), input(temperature)], &
                                   c_null_ptr, 0_c_size_t)
  end function

  !> Fills the outputs that are given: a value a point, or with sum_by a sum a group.
  integer function rohf_trial(engine, dt, current, field, temperature, voltage, flux, p_hysteresis, p_eddy, &
                              p_joule, p_total, stored_energy, dv_di, dv_dt, dp_dt, sum_by, field_y, &
                              p_filament, p_coupling, p_matrix, mx, my, dmx_dbx, dmx_dby, dmy_dbx, dmy_dby, &
                              magnetization_energy, resistance, load)
    type(rohf_engine), intent(in) :: engine
    real(c_double), intent(in) :: dt
    real(c_double), intent(in), contiguous, target :: current(:), field(:), temperature(:)
    real(c_double), intent(inout), contiguous, target, optional, dimension(:) :: voltage, flux, p_hysteresis, &
        p_eddy, p_joule, p_total, stored_energy, dv_di, dv_dt, dp_dt, &
        p_filament, p_coupling, p_matrix, mx, my, dmx_dbx, dmx_dby, dmy_dbx, dmy_dby, &
        magnetization_energy, resistance, load
    real(c_double), intent(in), contiguous, target, optional :: field_y(:)
    type(rohf_grouping), intent(in), optional :: sum_by
    type(c_output) :: outputs(23)
    integer(c_size_t) :: count
    count = 0
    if (present(voltage)) call ask(0, voltage)
    if (present(flux)) call ask(1, flux)
    if (present(p_hysteresis)) call ask(2, p_hysteresis)
    if (present(p_eddy)) call ask(3, p_eddy)
    if (present(p_joule)) call ask(4, p_joule)
    if (present(p_total)) call ask(5, p_total)
    if (present(stored_energy)) call ask(6, stored_energy)
    if (present(dv_di)) call ask(7, dv_di)
    if (present(dv_dt)) call ask(8, dv_dt)
    if (present(dp_dt)) call ask(9, dp_dt)
    if (present(p_filament)) call ask(10, p_filament)
    if (present(p_coupling)) call ask(11, p_coupling)
    if (present(p_matrix)) call ask(12, p_matrix)
    if (present(mx)) call ask(14, mx)
    if (present(my)) call ask(15, my)
    if (present(dmx_dbx)) call ask(16, dmx_dbx)
    if (present(dmx_dby)) call ask(17, dmx_dby)
    if (present(dmy_dbx)) call ask(18, dmy_dbx)
    if (present(dmy_dby)) call ask(19, dmy_dby)
    if (present(magnetization_energy)) call ask(20, magnetization_energy)
    if (present(resistance)) call ask(21, resistance)
    if (present(load)) call ask(22, load)
    rohf_trial = c_trial(engine%handle, dt, [input(current), input(field), input(field_y), input(temperature)], &
                         outputs, count)
  contains
    subroutine ask(quantity, values)
      integer, intent(in) :: quantity
      real(c_double), intent(in), target :: values(:)
      count = count + 1
      outputs(count) = c_output(quantity, c_loc(values), size(values, kind=c_size_t))
      if (present(sum_by)) outputs(count)%grouping = sum_by%handle
    end subroutine
  end function

  integer function rohf_commit(engine)
    type(rohf_engine), intent(in) :: engine
    rohf_commit = c_commit(engine%handle)
  end function

  !> energies(3, points): each point's hysteresis, eddy and Joule energy, J/m.
  integer function rohf_read_energies(engine, energies)
    type(rohf_engine), intent(in) :: engine
    real(c_double), intent(out) :: energies(:, :)
    integer(c_size_t) :: points
    rohf_read_energies = c_engine_points(engine%handle, points)
    if (rohf_read_energies /= rohf_ok) return
    if (size(energies, 1) /= 3 .or. size(energies, 2, c_size_t) > points) then
      rohf_read_energies = c_refuse("the energies must have the shape (3, points)"//c_null_char)
    else
      rohf_read_energies = c_read_energies(engine%handle, 0_c_size_t, size(energies, 2, c_size_t), energies)
    end if
  end function

  !> Each point's energy (J/m) of one loss, such as rohf_p_filament, or with rohf_p_total of all.
  integer function rohf_read_loss(engine, loss, energies)
    type(rohf_engine), intent(in) :: engine
    integer, intent(in) :: loss
    real(c_double), intent(out) :: energies(:)
    rohf_read_loss = c_read_loss(engine%handle, int(loss, c_int), 0_c_size_t, size(energies, kind=c_size_t), energies)
  end function

  integer function rohf_snapshot_take(engine, snapshot)
    type(rohf_engine), intent(in) :: engine
    type(rohf_snapshot), intent(inout) :: snapshot
    rohf_snapshot_take = c_snapshot_take(engine%handle, snapshot%handle)
  end function

  integer function rohf_snapshot_restore(engine, snapshot)
    type(rohf_engine), intent(in) :: engine
    type(rohf_snapshot), intent(in) :: snapshot
    rohf_snapshot_restore = c_snapshot_restore(engine%handle, snapshot%handle)
  end function

  integer function rohf_save_state(engine, path)
    type(rohf_engine), intent(in) :: engine
    character(*), intent(in) :: path
    rohf_save_state = c_save_state(engine%handle, trim(path)//c_null_char)
  end function

  integer function rohf_load_state(engine, path)
    type(rohf_engine), intent(in) :: engine
    character(*), intent(in) :: path
    rohf_load_state = c_load_state(engine%handle, trim(path)//c_null_char)
  end function

  !> Values that are left out are 0.
  type(c_input) function input(values)
    real(c_double), intent(in), target, optional :: values(:)
    real(c_double), target, save :: zero(1) = 0
    input = c_input(c_loc(zero), 1)
    if (present(values)) input = c_input(c_loc(values), size(values, kind=c_size_t))
  end function

  subroutine free_strand(strand)
    type(rohf_strand), intent(inout) :: strand
    call c_strand_free(strand%handle)
    strand%handle = c_null_ptr
  end subroutine

  subroutine free_engine(engine)
    type(rohf_engine), intent(inout) :: engine
    call c_engine_free(engine%handle)
    engine%handle = c_null_ptr
  end subroutine

  subroutine free_grouping(grouping)
    type(rohf_grouping), intent(inout) :: grouping
    call c_grouping_free(grouping%handle)
    grouping%handle = c_null_ptr
  end subroutine

  subroutine free_snapshot(snapshot)
    type(rohf_snapshot), intent(inout) :: snapshot
    call c_snapshot_free(snapshot%handle)
    snapshot%handle = c_null_ptr
  end subroutine

end module rohf
