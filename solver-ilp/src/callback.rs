//! HiGHS's callback: it passes on a request to stop, and keeps each better solution.

use highs_sys::{
    HighsCallbackDataIn, HighsCallbackDataOut, kHighsCallbackMipImprovingSolution, kHighsCallbackMipInterrupt,
};
use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub(crate) struct Watch {
    pub stop: AtomicBool,
    best: Mutex<Option<Vec<f64>>>,
}

impl Watch {
    pub fn take_best(&self) -> Option<Vec<f64>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Solves `model` under this watch.
    #[allow(unsafe_code, reason = "the `highs` crate has no safe way to set a callback")]
    pub fn solve(&self, mut model: highs::Model) -> Result<highs::SolvedModel, highs::HighsStatus> {
        // SAFETY: the pointer is the live model's. HiGHS calls back only while it solves, which is within this
        // borrow of `self`. It then passes its own valid data, where a solution has the stated length.
        unsafe {
            unsafe extern "C" fn call(
                kind: c_int,
                _: *const c_char,
                news: *const HighsCallbackDataOut,
                reply: *mut HighsCallbackDataIn,
                watch: *mut c_void,
            ) {
                unsafe {
                    let watch = &*watch.cast::<Watch>();
                    let news = &*news;
                    if kind == kHighsCallbackMipInterrupt {
                        (*reply).user_interrupt = watch.stop.load(Ordering::Relaxed).into();
                    } else if !news.mip_solution.is_null() {
                        let values = std::slice::from_raw_parts(news.mip_solution, news.mip_solution_size as usize);
                        *watch.best.lock().unwrap_or_else(PoisonError::into_inner) = Some(values.to_vec());
                    }
                }
            }
            highs_sys::Highs_setCallback(model.as_mut_ptr(), Some(call), std::ptr::from_ref(self).cast_mut().cast());
            highs_sys::Highs_startCallback(model.as_mut_ptr(), kHighsCallbackMipInterrupt);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), kHighsCallbackMipImprovingSolution);
        }
        model.try_solve()
    }
}
