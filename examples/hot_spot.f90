!> Normal spots in three fields heat adiabatically under a steady current. For each, the integral of
!> I^2 dt (the MIITs) must equal that of C/Rm dT. The whole strand has the heat capacity of copper.
program hot_spot
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rohf
  implicit none
  real(dp), parameter :: current = 600, start = 10, dt = 2e-5_dp, field(3) = [1, 3, 5]
  integer, parameter :: steps = 2500
  real(dp), dimension(3) :: temperature, before, capacity, power, slope, correction
  real(dp) :: integral, t, resistance
  type(rohf_strand) :: strand
  type(rohf_engine) :: engine
  integer :: step, i

  call require(rohf_strand_load("nbti-54", strand))
  call require(rohf_engine_create(strand, 3, engine))
  call require(rohf_initialize(engine, [current], field, [start]))
  temperature = start
  do step = 1, steps
    before = temperature
    correction = 1
    do while (any(abs(correction) > 1e-9_dp))
      capacity = heat_capacity((before + temperature)/2)
      call require(rohf_trial(engine, dt, [current], field, temperature, p_total=power, dp_dt=slope))
      correction = (power*dt - capacity*(temperature - before))/(capacity - slope*dt)
      temperature = temperature + correction
    end do
    call require(rohf_commit(engine))
  end do

  integral = 0
  do i = 1, 1000
    t = start + (i - 0.5_dp)*(temperature(3) - start)/1000
    call require(rohf_matrix_resistance(strand, field(3), t, resistance))
    integral = integral + heat_capacity(t)/resistance*(temperature(3) - start)/1000
  end do
  print '(a, f0.4)', "hot spot (K): ", temperature(3), "I^2 dt (A2 s): ", current**2*dt*steps, &
    "C/Rm dT (A2 s): ", integral
  call rohf_free(engine)
  call rohf_free(strand)

contains

  subroutine require(status)
    integer, intent(in) :: status
    if (status /= rohf_ok) error stop rohf_last_error()
  end subroutine

  !> J/(m K) of a 1 mm strand, from 9.4 to 123 K (CUDI's fits).
  elemental real(dp) function heat_capacity(t)
    real(dp), intent(in) :: t
    if (t < 31.134_dp) then
      heat_capacity = -8250.3_dp + t*(3469.5_dp + t*(-455.61_dp + t*(29.871_dp - 0.3045_dp*t)))
    else
      heat_capacity = 178432 + t*(-31595 + t*(1508.9_dp + t*(-14.024_dp + 0.0419_dp*t)))
    end if
    heat_capacity = 7.854e-7_dp*heat_capacity
  end function
end program
