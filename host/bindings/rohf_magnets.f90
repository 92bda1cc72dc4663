!> The Fortran interface to a magnet with terminals, over rohf.h. Every function returns a status, as
!> in the module rohf. Sections count from 1, and dv_di(i, j) is that of voltage i by current j.
module rohf_magnets
  use, intrinsic :: iso_c_binding
  use rohf, only: rohf_options, rohf_ok, rohf_free
  implicit none
  private

  integer, parameter, public :: rohf_p_interstrand = 13

  type, public :: rohf_magnet
    type(c_ptr) :: handle = c_null_ptr
  end type
  type, public :: rohf_magnet_snapshot
    type(c_ptr) :: handle = c_null_ptr
  end type
  !> power(rohf_p_total) is the whole loss, and likewise for each kind.
  type, public, bind(c) :: rohf_magnet_step
    real(c_double) :: hottest, next_step, current_tolerance, power(0:rohf_p_interstrand)
  end type
  type, public, bind(c) :: rohf_magnet_state
    real(c_double) :: time, next_switch, hottest, stored_energy, lost_energy
  end type

  public :: rohf_magnet_load, rohf_magnet_sizes, rohf_magnet_section
  public :: rohf_magnet_warnings, rohf_magnet_initialize, rohf_magnet_trial
  public :: rohf_magnet_estimate, rohf_magnet_commit, rohf_magnet_expect_switch
  public :: rohf_magnet_fire_heaters, rohf_magnet_make_normal, rohf_magnet_note
  public :: rohf_magnet_read_state, rohf_magnet_read_temperatures, rohf_magnet_read_loss
  public :: rohf_magnet_snapshot_take, rohf_magnet_snapshot_restore, rohf_magnet_save_state
  public :: rohf_magnet_load_state, rohf_magnet_write_results
  public :: rohf_free

  interface rohf_free
    module procedure free_magnet, free_magnet_snapshot
  end interface

  interface
    integer(c_int) function c_load(text, options, heat, magnet) bind(c, name="rohf_magnet_load")
      import
      character(kind=c_char) :: text(*)
      type(rohf_options) :: options
      integer(c_int), value :: heat
      type(c_ptr) :: magnet
    end function
    integer(c_int) function c_sizes(magnet, sections, points) bind(c, name="rohf_magnet_sizes")
      import
      type(c_ptr), value :: magnet
      integer(c_size_t) :: sections, points
    end function
    integer(c_int) function c_section(magnet, section, text) bind(c, name="rohf_magnet_section")
      import
      type(c_ptr), value :: magnet
      integer(c_size_t), value :: section
      type(c_ptr) :: text
    end function
    integer(c_int) function c_warnings(magnet, text) bind(c, name="rohf_magnet_warnings")
      import
      type(c_ptr), value :: magnet
      type(c_ptr) :: text
    end function
    integer(c_int) function c_initialize(magnet, currents, count) bind(c, name="rohf_magnet_initialize")
      import
      type(c_ptr), value :: magnet
      real(c_double) :: currents(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_trial(magnet, dt, currents, count, voltage, dv_di, resistance, step) &
        bind(c, name="rohf_magnet_trial")
      import
      type(c_ptr), value :: magnet
      real(c_double), value :: dt
      integer(c_size_t), value :: count
      real(c_double) :: currents(*), voltage(*), dv_di(*), resistance(*)
      type(rohf_magnet_step) :: step
    end function
    integer(c_int) function c_estimate(magnet, dt, currents, count, voltage, dv_di) &
        bind(c, name="rohf_magnet_estimate")
      import
      type(c_ptr), value :: magnet
      real(c_double), value :: dt
      integer(c_size_t), value :: count
      real(c_double) :: currents(*), voltage(*), dv_di(*)
    end function
    integer(c_int) function c_commit(magnet) bind(c, name="rohf_magnet_commit")
      import
      type(c_ptr), value :: magnet
    end function
    integer(c_int) function c_expect_switch(magnet) bind(c, name="rohf_magnet_expect_switch")
      import
      type(c_ptr), value :: magnet
    end function
    integer(c_int) function c_fire_heaters(magnet) bind(c, name="rohf_magnet_fire_heaters")
      import
      type(c_ptr), value :: magnet
    end function
    integer(c_int) function c_make_normal(magnet, conductors, count) bind(c, name="rohf_magnet_make_normal")
      import
      type(c_ptr), value :: magnet
      integer(c_int64_t) :: conductors(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_make_spot_normal(magnet, conductors, count, position, length) &
        bind(c, name="rohf_magnet_make_spot_normal")
      import
      type(c_ptr), value :: magnet
      integer(c_int64_t) :: conductors(*)
      integer(c_size_t), value :: count
      real(c_double), value :: position, length
    end function
    integer(c_int) function c_note(magnet, text, number) bind(c, name="rohf_magnet_note")
      import
      type(c_ptr), value :: magnet
      character(kind=c_char) :: text(*)
      real(c_double), value :: number
    end function
    integer(c_int) function c_read_state(magnet, state) bind(c, name="rohf_magnet_read_state")
      import
      type(c_ptr), value :: magnet
      type(rohf_magnet_state) :: state
    end function
    integer(c_int) function c_read_temperatures(magnet, first, count, values) &
        bind(c, name="rohf_magnet_read_temperatures")
      import
      type(c_ptr), value :: magnet
      integer(c_size_t), value :: first, count
      real(c_double) :: values(*)
    end function
    integer(c_int) function c_read_loss(magnet, quantity, first, count, values) bind(c, name="rohf_magnet_read_loss")
      import
      type(c_ptr), value :: magnet
      integer(c_int), value :: quantity
      integer(c_size_t), value :: first, count
      real(c_double) :: values(*)
    end function
    integer(c_int) function c_snapshot_take(magnet, snapshot) bind(c, name="rohf_magnet_snapshot_take")
      import
      type(c_ptr), value :: magnet
      type(c_ptr) :: snapshot
    end function
    integer(c_int) function c_snapshot_restore(magnet, snapshot) bind(c, name="rohf_magnet_snapshot_restore")
      import
      type(c_ptr), value :: magnet, snapshot
    end function
    integer(c_int) function c_save_state(magnet, text) bind(c, name="rohf_magnet_save_state")
      import
      type(c_ptr), value :: magnet
      character(kind=c_char) :: text(*)
    end function
    integer(c_int) function c_load_state(magnet, text) bind(c, name="rohf_magnet_load_state")
      import
      type(c_ptr), value :: magnet
      character(kind=c_char) :: text(*)
    end function
    integer(c_int) function c_write_results(magnet, text) bind(c, name="rohf_magnet_write_results")
      import
      type(c_ptr), value :: magnet
      character(kind=c_char) :: text(*)
    end function
    subroutine c_free(magnet) bind(c, name="rohf_magnet_free")
      import
      type(c_ptr), value :: magnet
    end subroutine
    subroutine c_snapshot_free(snapshot) bind(c, name="rohf_magnet_snapshot_free")
      import
      type(c_ptr), value :: snapshot
    end subroutine
    integer(c_int) function c_refuse(cause) bind(c, name="rohf_refuse")
      import
      character(kind=c_char) :: cause(*)
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  integer function rohf_magnet_load(case_file, magnet, options, heat) result(status)
    character(*), intent(in) :: case_file
    type(rohf_magnet), intent(out) :: magnet
    type(rohf_options), intent(in), optional :: options
    logical, intent(in), optional :: heat
    type(rohf_options) :: chosen
    integer(c_int) :: heating
    chosen = rohf_options()
    if (present(options)) chosen = options
    heating = 0
    if (present(heat)) heating = merge(1, 2, heat)
    status = c_load(trim(case_file)//c_null_char, chosen, heating, magnet%handle)
  end function

  integer function rohf_magnet_sizes(magnet, sections, points) result(status)
    type(rohf_magnet), intent(in) :: magnet
    integer, intent(out) :: sections, points
    integer(c_size_t) :: sizes(2)
    sizes = 0
    status = c_sizes(magnet%handle, sizes(1), sizes(2))
    sections = int(sizes(1))
    points = int(sizes(2))
  end function

  integer function rohf_magnet_section(magnet, section, name) result(status)
    type(rohf_magnet), intent(in) :: magnet
    integer, intent(in) :: section
    character(:), allocatable, intent(out) :: name
    type(c_ptr) :: text
    status = c_section(magnet%handle, int(section - 1, c_size_t), text)
    if (status == rohf_ok) name = from_c(text)
  end function

  integer function rohf_magnet_warnings(magnet, lines) result(status)
    type(rohf_magnet), intent(in) :: magnet
    character(:), allocatable, intent(out) :: lines
    type(c_ptr) :: text
    status = c_warnings(magnet%handle, text)
    if (status == rohf_ok) lines = from_c(text)
  end function

  integer function rohf_magnet_initialize(magnet, currents) result(status)
    type(rohf_magnet), intent(in) :: magnet
    real(c_double), intent(in) :: currents(:)
    status = c_initialize(magnet%handle, currents, size(currents, kind=c_size_t))
  end function

  integer function rohf_magnet_trial(magnet, dt, currents, voltage, dv_di, resistance, step) result(status)
    type(rohf_magnet), intent(in) :: magnet
    real(c_double), intent(in) :: dt, currents(:)
    real(c_double), intent(inout), optional :: voltage(:), dv_di(:, :), resistance(:)
    type(rohf_magnet_step), intent(inout), optional :: step
    real(c_double) :: drops(size(currents)), slopes(size(currents), size(currents)), ohms(size(currents))
    type(rohf_magnet_step) :: own
    status = check_sizes(size(currents), voltage, dv_di)
    if (status == rohf_ok) status = check_sizes(size(currents), resistance)
    if (status == rohf_ok) status = c_trial(magnet%handle, dt, currents, size(currents, kind=c_size_t), drops, &
                                            slopes, ohms, own)
    if (status /= rohf_ok) return
    if (present(voltage)) voltage = drops
    if (present(dv_di)) dv_di = transpose(slopes)
    if (present(resistance)) resistance = ohms
    if (present(step)) step = own
  end function

  integer function rohf_magnet_estimate(magnet, dt, currents, voltage, dv_di) result(status)
    type(rohf_magnet), intent(in) :: magnet
    real(c_double), intent(in) :: dt, currents(:)
    real(c_double), intent(inout) :: voltage(:), dv_di(:, :)
    status = check_sizes(size(currents), voltage, dv_di)
    if (status == rohf_ok) status = c_estimate(magnet%handle, dt, currents, size(currents, kind=c_size_t), voltage, dv_di)
    if (status == rohf_ok) dv_di = transpose(dv_di)
  end function

  integer function rohf_magnet_commit(magnet) result(status)
    type(rohf_magnet), intent(in) :: magnet
    status = c_commit(magnet%handle)
  end function

  integer function rohf_magnet_expect_switch(magnet) result(status)
    type(rohf_magnet), intent(in) :: magnet
    status = c_expect_switch(magnet%handle)
  end function

  integer function rohf_magnet_fire_heaters(magnet) result(status)
    type(rohf_magnet), intent(in) :: magnet
    status = c_fire_heaters(magnet%handle)
  end function

  !> Along their whole length, or in a spot.
  integer function rohf_magnet_make_normal(magnet, conductors, position, length) result(status)
    type(rohf_magnet), intent(in) :: magnet
    integer, intent(in) :: conductors(:)
    real(c_double), intent(in), optional :: position, length
    if (present(position) .neqv. present(length)) then
      status = c_refuse("a spot needs both a position and a length"//c_null_char)
    else if (present(position)) then
      status = c_make_spot_normal(magnet%handle, int(conductors, c_int64_t), size(conductors, kind=c_size_t), &
                                  position, length)
    else
      status = c_make_normal(magnet%handle, int(conductors, c_int64_t), size(conductors, kind=c_size_t))
    end if
  end function

  integer function rohf_magnet_note(magnet, column, number) result(status)
    type(rohf_magnet), intent(in) :: magnet
    character(*), intent(in) :: column
    real(c_double), intent(in) :: number
    status = c_note(magnet%handle, trim(column)//c_null_char, number)
  end function

  integer function rohf_magnet_read_state(magnet, state) result(status)
    type(rohf_magnet), intent(in) :: magnet
    type(rohf_magnet_state), intent(out) :: state
    status = c_read_state(magnet%handle, state)
  end function

  !> Of as many points as there are values, from the first on.
  integer function rohf_magnet_read_temperatures(magnet, values) result(status)
    type(rohf_magnet), intent(in) :: magnet
    real(c_double), intent(inout) :: values(:)
    status = c_read_temperatures(magnet%handle, 0_c_size_t, size(values, kind=c_size_t), values)
  end function

  integer function rohf_magnet_read_loss(magnet, quantity, values) result(status)
    type(rohf_magnet), intent(in) :: magnet
    integer, intent(in) :: quantity
    real(c_double), intent(inout) :: values(:)
    status = c_read_loss(magnet%handle, quantity, 0_c_size_t, size(values, kind=c_size_t), values)
  end function

  integer function rohf_magnet_snapshot_take(magnet, snapshot) result(status)
    type(rohf_magnet), intent(in) :: magnet
    type(rohf_magnet_snapshot), intent(inout) :: snapshot
    status = c_snapshot_take(magnet%handle, snapshot%handle)
  end function

  integer function rohf_magnet_snapshot_restore(magnet, snapshot) result(status)
    type(rohf_magnet), intent(in) :: magnet
    type(rohf_magnet_snapshot), intent(in) :: snapshot
    status = c_snapshot_restore(magnet%handle, snapshot%handle)
  end function

  integer function rohf_magnet_save_state(magnet, path) result(status)
    type(rohf_magnet), intent(in) :: magnet
    character(*), intent(in) :: path
    status = c_save_state(magnet%handle, trim(path)//c_null_char)
  end function

  integer function rohf_magnet_load_state(magnet, path) result(status)
    type(rohf_magnet), intent(in) :: magnet
    character(*), intent(in) :: path
    status = c_load_state(magnet%handle, trim(path)//c_null_char)
  end function

  integer function rohf_magnet_write_results(magnet, path) result(status)
    type(rohf_magnet), intent(in) :: magnet
    character(*), intent(in) :: path
    status = c_write_results(magnet%handle, trim(path)//c_null_char)
  end function

  subroutine free_magnet(magnet)
    type(rohf_magnet), intent(inout) :: magnet
    call c_free(magnet%handle)
    magnet%handle = c_null_ptr
  end subroutine

  subroutine free_magnet_snapshot(snapshot)
    type(rohf_magnet_snapshot), intent(inout) :: snapshot
    call c_snapshot_free(snapshot%handle)
    snapshot%handle = c_null_ptr
  end subroutine

  integer function check_sizes(sections, vector, matrix) result(status)
    integer, intent(in) :: sections
    real(c_double), intent(in), optional :: vector(:), matrix(:, :)
    logical :: fits
    fits = .true.
    if (present(vector)) fits = size(vector) == sections
    if (present(matrix)) fits = fits .and. all(shape(matrix) == sections)
    status = rohf_ok
    if (.not. fits) status = c_refuse("an array for results does not have the currents' size"//c_null_char)
  end function

  function from_c(text) result(words)
    type(c_ptr), intent(in) :: text
    character(:), allocatable :: words
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(text, letters, [c_length(text)])
    words = transfer(letters, repeat(" ", size(letters)))
  end function
end module
