! A user of release 0.2.0. Its argument is a state file.
program user
  use, intrinsic :: iso_c_binding
  use rohf
  implicit none
  type(rohf_strand) :: strand
  type(rohf_engine) :: engine
  real(c_double) :: coupling(2), mx(2), tangent(2), filament(2)
  character(4096) :: path

  call get_command_argument(1, path)
  call require(rohf_strand_load("lhc-mb-outer", strand))
  call require(rohf_engine_create(strand, 2, engine, rohf_options(backend=rohf_cpu), losses=rohf_all_losses))
  call require(rohf_load_state(engine, path))
  call require(rohf_trial(engine, 0.01d0, [200d0], [0.4d0, -1d0], [2.5d0], field_y=[1.5d0, 0.2d0], &
                          p_coupling=coupling, mx=mx, dmx_dbx=tangent))
  call require(rohf_commit(engine))
  call require(rohf_read_loss(engine, rohf_p_filament, filament))
  print "(es25.17e3)", coupling, mx, tangent, filament
  call rohf_free(engine)
  call rohf_free(strand)
contains
  subroutine require(status)
    integer, intent(in) :: status
    if (status /= rohf_ok) error stop rohf_last_error()
  end subroutine
end program
